import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { OWN_FOLDER } from '../own';
import type { Trace } from '../trace/trace';
import { packTree } from './data';
import { STYLE } from './style';

async function script(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(OWN_FOLDER, 'page/browser', entry)],
    bundle: true,
    write: false,
    minify: true,
    target: 'es2022',
    tsconfigRaw: {},
  });
  return outputFiles[0].text;
}

function pack(id: string, content: string | Uint8Array): string {
  const packed = gzipSync(content, { level: 3 }).toString('base64');
  return `<script id="${id}" type="text/plain">${packed}</script>\n`;
}

function hash(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** @internal One self-contained page. All that comes from the file is in Base64, never markup. */
export async function standalonePage(trace: Trace, title: string): Promise<string> {
  const tree = JSON.stringify(packTree(trace, title));
  const bytes = Buffer.concat([trace.bytes, ...trace.decoded.values()]);
  const data = pack('packed-bytes', bytes) + pack('packed-tree', tree);
  return page(await script('standalone.ts'), "'none'", data);
}

/** @internal The page of `explore`, which asks its server for all that it shows. */
export async function livePage(): Promise<string> {
  return page(await script('live.ts'), "'self'", '');
}

/** The tabs follow their panes, so that Tab leads straight from the bytes to the fields. */
function page(code: string, connectsTo: string, data: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; connect-src ${connectsTo}; script-src ${hash(code)}; style-src ${hash(STYLE)}">
<title>bytetag</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<header>
<h1 id="title">Loading…</h1>
<span id="size"></span>
<span id="busy" hidden>Working…</span>
<span id="found" role="status"></span>
<input id="search" type="search" aria-label="Find text, hex, a field or an offset" placeholder="Find text, hex, field or @offset  ( / )" spellcheck="false">
<select id="scope" aria-label="What to search"><option value="all">anything<option value="text">text<option value="hex">hex<option value="fields">fields</select>
</header>
<div id="cover"><span id="share"></span><canvas id="overview" height="1" title="The whole file. Click to go there."></canvas></div>
<div id="problem" class="banner" role="alert" hidden></div>
<button id="error" class="banner" hidden></button>
<div id="decoded" hidden><span id="decoded-from"></span><button id="leave">Back to the stored bytes</button></div>
<div id="edits" hidden><b id="edit-count"></b><span id="warning" role="alert"></span><button id="discard">Discard</button><a id="download">Download</a></div>
<noscript>This page needs JavaScript.</noscript>
<main>
<section id="bytes"><div class="head" id="ruler" aria-hidden="true"></div>
<div id="hex" class="pane" tabindex="0" role="application" aria-label="Bytes. Arrow keys move, and with Shift they select."></div></section>
<section id="side">
<div id="tree" class="pane" tabindex="0" role="tree" aria-label="Fields"></div>
<div id="strings" class="pane" tabindex="0" role="listbox" aria-label="Strings" hidden></div>
<div id="gaps" class="pane" tabindex="0" role="listbox" aria-label="Gaps" hidden></div>
<div class="head"><span class="label" role="tablist"><button role="tab" aria-controls="tree">fields</button><button role="tab" aria-controls="strings">strings</button><button role="tab" aria-controls="gaps">gaps</button></span><span class="at">offset</span><span class="size">length</span></div>
</section>
</main>
<footer>
<div id="about"><div id="detail" aria-live="polite"></div><button id="edit" title="F2, or a double click on the field" hidden>Edit</button></div>
<form id="editor" hidden><label id="edited" for="draft"></label><input id="draft" spellcheck="false" autocomplete="off"><button>Apply</button><button id="cancel" type="button">Cancel</button></form>
<div id="refusal" role="alert" hidden></div>
<div id="byte"></div>
<table id="readings"></table>
</footer>
${data}<script>${code}</script>
</body>
</html>
`;
}
