import type { EditReply, Status } from '../shared/protocol';
import { byId, counted, say } from './dom';
import type { Page } from './page';
import { addressOf, request } from './server';

async function post(route: string, ...args: unknown[]): Promise<EditReply> {
  return (await request(addressOf(route), args)).json();
}

/** @internal The bar that offers the edited file. */
export function drawEdits({ edits, warning, outline }: Status): void {
  byId('edits').hidden = !edits && !warning;
  byId('edit').hidden = !outline.modelled;
  byId('edit-count').textContent = counted(edits, 'edit');
  byId('warning').textContent = warning ?? 'The file on disk is unchanged.';
  byId('warning').classList.toggle('failed', !!warning);
  const download = outline.title.replace(/(?<=.)(\.[^.]*)?$/, '.edited$1');
  const textContent = `Download ${download}`;
  Object.assign(byId('download'), {
    href: addressOf('bytes'),
    download,
    textContent,
    hidden: !edits,
  });
}

/** @internal Lets the user change the chosen value. The server does it, on a copy of the file. */
export function enableEditor(page: Page): void {
  const draft = byId<HTMLInputElement>('draft');
  let trail: string[] = [];

  function setOpen(open: boolean): void {
    byId('editor').hidden = !open;
    byId('about').hidden = open;
    say('refusal', undefined);
  }

  async function open(): Promise<void> {
    const { part } = page.chosen;
    if (!part) return;
    const { text, refusal } = await post('draft', (trail = part.trail));
    setOpen(text !== undefined);
    say('refusal', refusal);
    if (text === undefined) return;
    byId('edited').textContent = part.path;
    draft.value = text;
    draft.focus();
    draft.select();
  }

  function close(): void {
    setOpen(false);
    byId(byId('tree').hidden ? 'hex' : 'tree').focus();
  }

  byId('edit').addEventListener('click', () => page.act(open));
  byId('cancel').addEventListener('click', close);
  byId('discard').addEventListener('click', () =>
    page.act(async () => void (await post('discard'))),
  );
  byId('editor').addEventListener('submit', (event) => {
    event.preventDefault();
    page.act(async () => {
      const { refusal } = await post('edit', trail, draft.value);
      if (refusal) say('refusal', refusal);
      else close();
    });
  });
  // Rows are drawn anew between two clicks, so no `dblclick` would come.
  const onMouseDown = ({ detail, target }: MouseEvent): void => {
    const inRow = (target as HTMLElement).matches('#tree .row :not(.twist), #hex [data-at]');
    if (detail === 2 && inRow) page.act(open);
    else say('refusal', undefined);
  };
  document.querySelector('main')!.addEventListener('mousedown', onMouseDown, { capture: true });
  document.addEventListener('keydown', ({ key, target }) => {
    if (key === 'F2') page.act(open);
    else if (key === 'Escape' && !byId('editor').hidden) close();
    else if (target !== draft && byId('editor').hidden) say('refusal', undefined);
  });
}
