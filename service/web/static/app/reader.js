// Keeps a file read as its draft says.
import { post } from "./api.js";
import { readOptionsOf } from "./reading.js";

export class Reader {
  #file;
  #draft;
  #onRead;
  #lastOptions;
  #lastOutcome;
  #lastProject;
  #lastReading;

  /** `onRead` gets the `check` or the `error` of each reading that no later one has overtaken. */
  constructor(file, draft, onRead) {
    this.#file = file;
    this.#draft = draft;
    this.#onRead = onRead;
  }

  /** The parts of a request that name the plan. */
  get parts() {
    return { file: this.#file, read_options: readOptionsOf(this.#draft) };
  }

  /** Reads it again if the draft now says otherwise. Resolves to whether it can be read, once that is shown. */
  async read() {
    const { columns, ...others } = this.parts.read_options;
    const options = JSON.stringify([others, [...columns]]);
    // No answer and a blank one both read all the projects, but only the blank one shows them.
    const project = this.#draft.reading.project_id;
    if (options !== this.#lastOptions || project !== this.#lastProject) {
      if (options !== this.#lastOptions) this.#lastOutcome = this.#check();
      [this.#lastOptions, this.#lastProject] = [options, project];
      this.#lastReading = this.#pass(this.#lastOutcome);
    }
    const reading = this.#lastReading;
    const isRead = await reading;
    return reading === this.#lastReading ? isRead : this.read();
  }

  #check() {
    return post("v1/checks", this.parts).then(
      (check) => ({ check }),
      (error) => ({ error }),
    );
  }

  async #pass(awaited) {
    const outcome = await awaited;
    if (awaited === this.#lastOutcome) {
      // A service that was away may be back at the next try.
      if (outcome.error) this.#lastOptions = undefined;
      this.#onRead(outcome);
    }
    return !outcome.error;
  }
}
