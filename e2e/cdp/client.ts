import { EventEmitter, once } from 'node:events';
import { WebSocket } from 'ws';

/** A bare CDP client. `messages` has all that came, in order. */
export class CdpClient extends EventEmitter {
  messages = [];
  #lastId = 0;

  static async connect(url, options = {}) {
    const socket = new WebSocket(url, { maxPayload: 0, ...options });
    await once(socket, 'open');
    return new CdpClient(socket);
  }

  constructor(socket) {
    super();
    this.setMaxListeners(0);
    this.socket = socket;
    /** Resolves with the close code and the reason. */
    this.closed = new Promise((resolve) =>
      socket.on('close', (code, reason) => resolve([code, String(reason)])),
    );
    socket.on('message', (data) => {
      const message = JSON.parse(String(data));
      this.messages.push(message);
      this.emit('message', message);
    });
  }

  /** The next message that `matches`. */
  next(matches) {
    return new Promise((resolve, reject) => {
      const listener = (message) => {
        if (!matches(message)) return;
        this.off('message', listener);
        resolve(message);
      };
      this.on('message', listener);
      void this.closed.then(([, reason]) => reject(new Error(`The socket has closed: ${reason}`)));
    });
  }

  /** Rejects with an error that has CDP's `code`. */
  async send(method, params = undefined, sessionId = undefined) {
    const id = ++this.#lastId;
    this.socket.send(JSON.stringify({ id, method, params, sessionId }));
    const { result, error } = await this.next((message) => message.id === id);
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  /** The parameters of the events of that name so far. */
  seen(method, sessionId = undefined) {
    return this.messages
      .filter((message) => message.method === method && message.sessionId === sessionId)
      .map(({ params }) => params);
  }

  /** The parameters of the first such event, past or to come. */
  async event(method, sessionId = undefined, where = (_) => true) {
    const matches = (message) =>
      message.method === method && message.sessionId === sessionId && where(message.params);
    return (this.messages.find(matches) ?? (await this.next(matches))).params;
  }

  /** A session, with short ways to use it. */
  session(sessionId) {
    const send = (method, params = undefined) => this.send(method, params, sessionId);
    return {
      sessionId,
      send,
      seen: (method) => this.seen(method, sessionId),
      event: (method, where = undefined) => this.event(method, sessionId, where),
      async evaluate(expression) {
        const options = { expression, awaitPromise: true, returnByValue: true, userGesture: true };
        const { result, exceptionDetails } = await send('Runtime.evaluate', options);
        if (exceptionDetails) throw new Error(result.description);
        return result.value;
      },
    };
  }

  async attach(targetId) {
    const { sessionId } = await this.send('Target.attachToTarget', { targetId, flatten: true });
    return { ...this.session(sessionId), targetId };
  }

  /** A session to a new tab that has loaded `url`. */
  async open(url = undefined) {
    const page = await this.attach((await this.send('Target.createTarget', { url: 'about:blank' })).targetId);
    if (!url) return page;
    await Promise.all([
      page.send('Page.enable'),
      page.send('Page.setLifecycleEventsEnabled', { enabled: true }),
    ]);
    const { loaderId } = await page.send('Page.navigate', { url });
    await page.event('Page.lifecycleEvent', (event) => event.name === 'load' && event.loaderId === loaderId);
    return page;
  }

  async pages() {
    return (await this.send('Target.getTargets')).targetInfos.filter(({ type }) => type === 'page');
  }

  async close() {
    this.socket.close();
    await this.closed;
  }
}
