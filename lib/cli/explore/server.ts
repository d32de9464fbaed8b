import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../failure';
import { livePage } from '../page/html';
import { QUESTIONS } from '../page/shared/queries';
import type { Session } from './session';

const ACTIONS = ['draft', 'edit', 'discard'] as const;

/** The size of the largest request, which is an edit of a long value. */
const LARGEST = 2 ** 22;

const BINARY = 'application/octet-stream';

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  // It keeps the token from other sites, and unlike `no-referrer` lets our own Origin be sent.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** @internal */
export interface Explorer {
  /** The page's address, with its token. */
  address: string;
  close(): Promise<void>;
}

function send(
  response: ServerResponse,
  status: number,
  body: string | Uint8Array,
  type = 'text/plain',
): void {
  const charset = typeof body === 'string' ? '; charset=utf-8' : '';
  response.writeHead(status, { ...HEADERS, 'Content-Type': type + charset }).end(body);
}

async function argumentsOf(request: IncomingMessage): Promise<unknown[]> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) if ((size += chunk.length) <= LARGEST) chunks.push(chunk);
  if (size > LARGEST) throw new Error('the request is too large');
  const args: unknown = JSON.parse(`${Buffer.concat(chunks)}`);
  if (!Array.isArray(args)) throw new Error('expected an array of arguments');
  return args;
}

function sendEvents(session: Session, response: ServerResponse): void {
  // Without chunks, the end of the process is the stream's end and not a network error.
  response.removeHeader('Transfer-Encoding');
  response.writeHead(200, { ...HEADERS, 'Content-Type': 'text/event-stream' });
  const listener = (): void => void response.write(`data: ${JSON.stringify(session.status)}\n\n`);
  session.listeners.add(listener);
  response.on('close', () => session.listeners.delete(listener));
  listener();
}

/** @internal Serves the page and its data to this machine, and there only to who has the address. */
export async function serve(session: Session, port: number): Promise<Explorer> {
  const page = await livePage();
  const token = Buffer.from(randomBytes(16).toString('hex'));

  /** Any web page can send requests here, also under a name of its own that leads to 127.0.0.1. */
  function refusalOf(
    { headers: { host, origin }, socket }: IncomingMessage,
    url: URL,
  ): string | undefined {
    const ours = ['127.0.0.1', 'localhost'].map(
      (name) => new URL(`http://${name}:${socket.localPort}`),
    );
    const named = ours.find((each) => each.host === host);
    if (!named) return 'foreign Host';
    if (origin !== undefined && origin !== named.origin) return 'foreign Origin';
    const given = Buffer.from(url.searchParams.get('token') ?? '');
    if (given.length === token.length && timingSafeEqual(given, token)) return undefined;
    return 'no valid token; open the whole address that bytetag explore printed';
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url!, 'http://127.0.0.1');
    const refusal = refusalOf(request, url);
    if (refusal) return send(response, 403, `Refused: ${refusal}.`);
    const route = `${request.method} ${url.pathname}`;
    const posted = <T extends string>(names: readonly T[]): T | undefined =>
      names.find((name) => route === `POST /${name}`);
    const [question, action] = [posted(QUESTIONS), posted(ACTIONS)];
    const args = question || action ? await argumentsOf(request) : [];
    const reply = (result: unknown): void =>
      send(response, 200, JSON.stringify(result), 'application/json');

    const decoded = session.decoded.get(Number(url.searchParams.get('part')));
    const version = url.searchParams.get('version');
    if (version !== null && +version !== session.status.version) send(response, 204, '');
    else if (question) reply(Reflect.apply(session.queries[question], session.queries, args));
    else if (action) reply(Reflect.apply(session[action], session, args));
    else if (route === 'GET /') send(response, 200, page, 'text/html');
    else if (route === 'GET /bytes') send(response, 200, session.bytes, BINARY);
    else if (route === 'GET /decoded' && decoded) send(response, 200, decoded, BINARY);
    else if (route === 'GET /events') sendEvents(session, response);
    else send(response, 404, 'Not found.');
  }

  // A long read holds the timers up, after which they would cut requests that came in time.
  const server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    answer(request, response).catch((error) => send(response, 400, messageOf(error)));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
