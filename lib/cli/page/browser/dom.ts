/** @internal Makes an element. Strings become text, never markup. */
export function element(
  tag: string,
  className: string,
  ...content: (string | Node)[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/** @internal Takes a block of gzipped Base64 out of the page. */
export function unpack(id: string): Response {
  const block = document.getElementById(id)!;
  const text = atob(block.textContent!);
  block.remove();
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')));
}
