import { err, type MaybeTry } from "borrowck";

/** Content that writes its destruction and its cloning to a log. */
export class Probe {
  refusesToClone = false;

  constructor(
    readonly name: string,
    readonly log: string[] = [],
  ) {}

  clone(): MaybeTry<Probe, "refused"> {
    if (this.refusesToClone) return err("refused");
    this.log.push(`clone ${this.name}`);
    return new Probe(`${this.name}'`, this.log);
  }

  [Symbol.dispose]() {
    this.log.push(`drop ${this.name}`);
  }
}
