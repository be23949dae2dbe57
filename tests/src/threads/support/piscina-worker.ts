import { pack, unpack } from "borrowck";
import { perform } from "./tasks.js";

export default async (message: unknown) => pack((await perform(unpack(message))) as never).message;
