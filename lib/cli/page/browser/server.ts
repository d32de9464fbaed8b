import { Outdated } from './snapshot';

/** @internal The address of one of the server's routes, with the token of this page. */
export function addressOf(route: string, version?: number): string {
  const query = new URLSearchParams(location.search);
  if (version !== undefined) query.set('version', `${version}`);
  return `/${route}?${query}`;
}

/** @internal Gets from the server, or with a body, posts to it. */
export async function request(address: string, body?: unknown): Promise<Response> {
  const options = body === undefined ? {} : { method: 'POST', body: JSON.stringify(body) };
  const response = await fetch(address, options).catch(() => undefined);
  if (!response || response.status === 204) throw new Outdated();
  if (!response.ok) throw new Error(await response.text());
  return response;
}
