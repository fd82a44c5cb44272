// The talk with the server. One event is on its way at a time, so a slow solve skips frames.

// The mouse rests once it has been still for this many milliseconds.
const REST = 200;

// The server knows a tab by this name, which outlives a reload.
function sessionName() {
  const fresh = crypto.randomUUID().replaceAll("-", "");
  try {
    sessionStorage.name ??= fresh;
    return sessionStorage.name;
  } catch {
    return fresh; // a frame in a notebook may be refused storage
  }
}

export class Link {
  session = sessionName();
  #waiting = [];
  #sent = 0;
  #sending = false;
  #finishing = false;
  #complete = false;
  #timer = null;

  // `context` gives what goes with every event. `show` takes a picture, and `fail` is for none.
  constructor(context, show, fail) {
    Object.assign(this, { context, show, fail });
  }

  newGesture = () => crypto.randomUUID();

  look(done = true) {
    this.send({ kind: "look", done, gesture: "look" });
  }

  // An event replaces one of the same gesture that is still waiting.
  send(event) {
    if (event.gesture && this.#waiting.at(-1)?.gesture === event.gesture) this.#waiting.pop();
    this.#waiting.push(event);
    this.#work();
  }

  async #work() {
    document.body.ariaBusy = true;
    clearTimeout(this.#timer);
    if (this.#sending) return;
    this.#sending = true;
    while (this.#waiting.length) {
      const event = this.#waiting.shift();
      this.#sent += 1;
      this.done = event.done ?? true;
      this.#take(await this.#ask(event));
    }
    this.#sending = false;
    this.#rest();
  }

  // Once the mouse rests, ask for whatever was too slow. A new event need not wait for that.
  #rest() {
    if (this.#sending || this.#finishing) return;
    document.body.ariaBusy = !this.#complete;
    if (this.#complete) return;
    const finish = async () => {
      const sent = this.#sent;
      this.#finishing = true;
      const picture = await this.#ask({ kind: "finish", done: this.done });
      if (sent === this.#sent) this.#take(picture);
      this.#finishing = false;
      this.#rest();
    };
    this.#timer = setTimeout(finish, this.done ? 0 : REST);
  }

  #take(picture) {
    this.#complete = picture?.complete ?? true;
    if (picture) this.show(picture);
    else this.fail();
  }

  async #ask(event) {
    const body = JSON.stringify({ ...event, ...this.context() });
    try {
      return await (await fetch(this.session, { method: "POST", body })).json();
    } catch {
      return null;
    }
  }
}
