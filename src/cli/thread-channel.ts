import type { Channel } from "../compile/halves.ts";

/** Messages arrive only between turns of the event loop. */
const STEPS_PER_TURN = 50;

/** One end of the way between two threads. A thread that fails or ends counts as having given up. */
export class ThreadChannel implements Channel {
  private readonly messages: unknown[] = [];
  private hasEnded = false;
  private wake = () => {};

  constructor(private readonly port: Pick<Worker, "postMessage" | "addEventListener">) {
    port.addEventListener("message", ({ data }) => {
      this.messages.push(data);
      this.wake();
    });
    for (const event of ["error", "messageerror", "close"]) {
      port.addEventListener(event, () => {
        this.hasEnded = true;
        this.wake();
      });
    }
  }

  send(message: unknown): void {
    if (!this.hasEnded) this.port.postMessage(message);
  }

  async receive<Message>(): Promise<Message | undefined> {
    if (!this.hasNews())
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    return this.messages.shift() as Message | undefined;
  }

  async whileWaiting(steps: (() => unknown)[]): Promise<void> {
    for (const [index, step] of steps.entries()) {
      if (index % STEPS_PER_TURN === 0) await new Promise(setImmediate);
      if (this.hasNews()) return;
      step();
    }
  }

  private hasNews(): boolean {
    return this.messages.length > 0 || this.hasEnded;
  }
}
