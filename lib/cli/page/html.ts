import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Explanation } from '../../explain/explain';
import { element, unpack } from './browser/dom';
import { hexPane } from './browser/hex-pane';
import { indexParts } from './browser/parts';
import { virtualRows } from './browser/rows';
import { start } from './browser/start';
import { statusBar } from './browser/status';
import { treePane } from './browser/tree-pane';
import { pageData } from './data';
import { STYLE } from './style';

/** Each of these goes into the page as its source text, so none may refer to its module. */
const KIT = { element, unpack, virtualRows, indexParts, hexPane, treePane, statusBar };

/** @internal The page's functions, through which they reach each other. */
export type Kit = typeof KIT;

function script(): string {
  const members = Object.entries(KIT).map(([name, source]) => `${name}: ${source}`);
  // A loader that keeps names, as tsx does, wraps inner functions in calls of `__name`.
  return `const __name = (f) => f;\n(${start})({\n${members.join(',\n')}\n});`;
}

function pack(content: string | Uint8Array): string {
  return gzipSync(content, { level: 3 }).toString('base64');
}

function hash(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** @internal One self-contained page. All that comes from the file is in Base64, never markup. */
export function renderPage(explanation: Explanation, bytes: Uint8Array, title: string): string {
  const code = script();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${hash(code)}; style-src ${hash(STYLE)}">
<title>bytetag explain</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<header>
<h1 id="title">Loading…</h1>
<span id="size"></span>
<input id="search" type="search" aria-label="Find a name, a value or an offset" placeholder="Find a name, value or @offset  ( / )" spellcheck="false">
</header>
<button id="error" hidden></button>
<noscript>This page needs JavaScript.</noscript>
<main>
<section id="bytes"><div class="head" id="ruler" aria-hidden="true"></div>
<div id="hex" class="pane" tabindex="0" role="application" aria-label="Bytes. Arrow keys move."></div></section>
<section id="fields"><div class="head" aria-hidden="true"><span class="label">field</span><span class="at">offset</span><span class="size">length</span></div>
<div id="tree" class="pane" tabindex="0" role="tree" aria-label="Fields"></div></section>
</main>
<footer aria-live="polite"><div id="detail"></div><div id="readings"></div></footer>
<script id="packed-bytes" type="text/plain">${pack(bytes)}</script>
<script id="packed-tree" type="text/plain">${pack(JSON.stringify(pageData(explanation, title)))}</script>
<script>${code}</script>
</body>
</html>
`;
}
