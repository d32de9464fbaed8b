// The script of the page of `explore`, which follows its server.
import type { Ask, Status } from '../shared/protocol';
import { say } from './dom';
import { drawEdits, enableEditor } from './editor';
import { Page } from './page';
import { addressOf, request, setBusy } from './server';
import { ignoreOutdated, Snapshot } from './snapshot';

let page: Page | undefined;
let shown: Status | undefined;
let latest: Status | undefined;

async function snapshotOf({ version, bytesVersion, outline }: Status): Promise<Snapshot> {
  const fetchBytes = async (address: string): Promise<Uint8Array> =>
    new Uint8Array(await (await request(address)).arrayBuffer());
  const bytes =
    page && shown?.bytesVersion === bytesVersion
      ? page.snapshot.file.bytes
      : await fetchBytes(addressOf('bytes', version));
  const ask: Ask = async (question, ...args) =>
    (await request(addressOf(question, version), args)).json();
  return new Snapshot(bytes, outline, ask, (part) =>
    fetchBytes(`${addressOf('decoded', version)}&part=${part}`),
  );
}

async function show(status: Status): Promise<void> {
  if (status !== latest) return;
  if (!page) {
    page = new Page(await snapshotOf(status));
    enableEditor(page);
  } else if (status.version !== shown?.version) await page.replace(await snapshotOf(status));
  shown = status;
  say('problem', status.problem);
  drawEdits(status);
}

let starting = Promise.resolve();
const events = new EventSource(addressOf('events'));
events.addEventListener('message', ({ data }) => {
  const status = (latest = JSON.parse(data) as Status);
  setBusy(events, status.busy);
  starting = starting
    .then(() => (page ? page.act(() => show(status)) : show(status)))
    .catch(ignoreOutdated);
});
events.addEventListener('error', () => {
  // Another run has another token, so there is nothing to wait for.
  events.close();
  setBusy(events, false);
  say('problem', 'bytetag explore has stopped. Run it again, and open the address that it prints.');
});
