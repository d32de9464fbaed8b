import { byId } from './dom';
import { Outdated } from './snapshot';

const awaited = new Set<object>();

/** @internal Says that the server is at work for as long as there is any cause to wait for it. */
export function setBusy(cause: object, busy: boolean): void {
  awaited[busy ? 'add' : 'delete'](cause);
  byId('busy').hidden = !awaited.size;
}

/** @internal The address of one of the server's routes, with the token of this page. */
export function addressOf(route: string, version?: number): string {
  const query = new URLSearchParams(location.search);
  if (version !== undefined) query.set('version', `${version}`);
  return `/${route}?${query}`;
}

/** @internal Gets from the server, or with a body, posts to it. */
export async function request(address: string, body?: unknown): Promise<Response> {
  const options = body === undefined ? {} : { method: 'POST', body: JSON.stringify(body) };
  setBusy(options, true);
  const response = await fetch(address, options).catch(() => undefined);
  setBusy(options, false);
  if (!response || response.status === 204) throw new Outdated();
  if (!response.ok) throw new Error(await response.text());
  return response;
}
