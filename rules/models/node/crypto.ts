import { ended } from "../../contracts/states.js";
import { gives, looksAt, spends, type Model } from "../model.js";

const FINALISED = { ...ended(["update", "digest", "copy", "final", "sign", "verify"]), isPerCall: true };
const DIGESTS = ["Hash", "Hmac", "Sign", "Verify"];

export const CRYPTO_MODELS: readonly Model[] = [
  { calls: ["update"], of: DIGESTS, effects: [...looksAt(0), gives(["this"])] },
  {
    calls: ["digest", "final", "sign", "verify"],
    of: [...DIGESTS, "Cipher", "Decipher", "Cipheriv", "Decipheriv"],
    effects: [spends("this", FINALISED)],
  },
];
