/** @internal The page's style sheet. The height of `.row` is also known to `Rows`. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --bar: #f6f7f9; --line: #dde1e7; --ink: #1d2330; --faint: #667085;
  --value: #0a6847; --chosen: #2458d3; --on-chosen: #fff; --pointed: #ffd84d; --bad: #c01f2f;
  --tint: 70% 92%; --pale: 25% 94%; --swatch: 68%; --selected: #7a3fd1;
  --field: #4c9be8; --raw: #b2cbe6; --skipped: #9199a8; --unread: #f0883e;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #14171d; --bar: #1c2028; --line: #303642; --ink: #e2e6ee; --faint: #939cae;
    --value: #7ddcae; --chosen: #3f6fe0; --bad: #ff7b86; --tint: 30% 21%; --pale: 12% 16%; --raw: #42586f; --swatch: 62%;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  margin: 0; height: 100vh; display: flex; flex-direction: column;
  background: var(--paper); color: var(--ink);
  font: 13px/22px ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
header, footer { background: var(--bar); padding: 8px 16px; }
header { display: flex; gap: 14px; align-items: center; border-bottom: 1px solid var(--line); }
header, #search, #cover, #decoded, #edits { font-family: system-ui, sans-serif; }
header { white-space: nowrap; }
h1 { margin: 0; font-size: 15px; overflow: hidden; text-overflow: ellipsis; }
#size, #found, .head, .address, .at, .size, .twist, .unnamed, .hint, footer i, th { color: var(--faint); }
input, select, footer button, #edits button, #leave, #download {
  padding: 4px 10px; font: inherit; color: inherit;
  background: var(--paper); border: 1px solid var(--line); border-radius: 6px;
}
button { cursor: pointer; }
#busy { padding: 0 10px; border-radius: 6px; color: #1d2330; background: var(--pointed); animation: wait 0.5s step-end; }
@keyframes wait { from { opacity: 0; } }
#found { margin-left: auto; }
#search { width: 270px; }
#scope { margin-left: -8px; align-self: stretch; }
input[aria-invalid='true'] { outline: 2px solid var(--bad); }
#cover, #decoded, #edits { display: flex; gap: 14px; align-items: center; padding: 4px 16px; }
#cover, #decoded, #edits, .banner { border: 0; border-bottom: 1px solid var(--line); }
#share { display: flex; gap: 14px; white-space: nowrap; }
#overview { flex: 1; min-width: 0; height: 10px; border-radius: 3px; image-rendering: pixelated; cursor: pointer; }
.banner { padding: 8px 16px; font: inherit; text-align: left; color: var(--bad); background: #e5304420; }
#problem { color: #fff; background: #b01c2b; overflow-wrap: anywhere; }
#edits { background: #ffd84d30; }
#decoded { justify-content: space-between; background: #4d9bff28; }
#warning { flex: 1; }
#edits button, #leave, #download { padding-block: 1px; white-space: nowrap; }
#download { color: var(--on-chosen); background: var(--chosen); text-decoration: none; }
main { flex: 1; min-height: 0; display: flex; overflow-x: auto; }
section { display: flex; flex-direction: column; }
#bytes { flex: none; width: calc(76ch + 36px); border-right: 1px solid var(--line); }
#side { flex: 1; min-width: 48ch; }
#side .head { order: -1; }
[role='tab'] { padding: 0; margin-right: 3ch; font: inherit; color: inherit; background: none; border: 0; outline-offset: -1px; }
[role='tab'][aria-selected='true'] { color: var(--ink); font-weight: bold; }
section:focus-within .head { box-shadow: inset 0 -2px var(--chosen); }
.head { box-shadow: inset 0 -1px var(--line); padding-block: 3px; overflow: hidden; flex: none; }
.head, .pane { scrollbar-gutter: stable; }
.pane { flex: 1; min-height: 0; overflow: hidden auto; outline: 0; overflow-anchor: none; }
.view { position: sticky; top: 0; overflow: clip; }
.row, .head { display: flex; padding-inline: 12px; white-space: pre; }
.row { height: 22px; cursor: default; }
.row > *, .head > * { flex: none; }
.address { width: 10ch; }
.byte { width: 3ch; text-align: center; }
.char { width: 1ch; }
.gap { width: 2ch; }
.t0 { --hue: 208; } .t1 { --hue: 115; } .t2 { --hue: 25; }
.t3 { --hue: 295; } .t4 { --hue: 176; } .t5 { --hue: 238; }
.byte, .char { line-height: 20px; margin-block: 1px; }
.tinted { background: hsl(var(--hue) var(--tint)); }
.row > .raw { background: hsl(212 var(--pale)); }
.row > .skipped { color: var(--faint); background: repeating-linear-gradient(135deg, #9199a840 0 2px, transparent 2px 5px); }
.row > .unread { background: repeating-linear-gradient(45deg, #f0883e50 0 2px, transparent 2px 5px); }
.twist { display: inline-block; width: 2ch; cursor: pointer; }
.swatch { display: inline-block; width: 8px; height: 8px; border-radius: 2px; }
.swatch.tinted { background: hsl(var(--hue) 65% var(--swatch)); }
.swatch.field { background: var(--field); } .swatch.raw { background: var(--raw); }
.swatch.skipped { background: var(--skipped); } .swatch.unread { background: var(--unread); }
.row > .label, .head > .label { flex: 1; overflow: hidden; text-overflow: ellipsis; }
.value { color: var(--value); margin-left: 1ch; }
.kind { color: var(--faint); }
.at, .size { width: 10ch; text-align: right; }
.failed { color: var(--bad); font-weight: bold; }
.row.chosen, .row > .chosen, .chosen > *, .chosen .label * { color: var(--on-chosen); }
.row.chosen, .row > .chosen { background: var(--chosen); }
.row > .selected, mark { color: #fff; background: var(--selected); }
.row.pointed, .row > .pointed, .pointed > *, .pointed .label * { color: #1d2330; }
.row.pointed, .row > .pointed { background: var(--pointed); }
.cursor { text-decoration: underline 2px; text-underline-offset: 4px; }
.stop { box-shadow: inset 0 0 0 2px var(--bad); }
footer { border-top: 1px solid var(--line); }
#about, #editor { display: flex; gap: 8px; align-items: center; height: 26px; }
#detail, #draft { flex: 1; min-width: 12ch; }
#detail, #byte, #edited, td { height: 22px; white-space: pre; overflow: hidden; text-overflow: ellipsis; }
#edited { font-weight: bold; }
#draft, footer button { padding-block: 0; }
#refusal { color: var(--bad); }
mark { padding: 2px 1ch; margin-right: 2ch; border-radius: 4px; }
table { width: 100%; max-width: 170ch; table-layout: fixed; border-spacing: 0; font-size: 12px; line-height: 18px; }
th, td { height: 18px; padding: 0; text-align: left; font-weight: normal; }
th:nth-child(-n + 3) { width: 7.5ch; }
th:nth-child(4), th:nth-child(5) { width: 12.5ch; }
th:nth-child(6), th:nth-child(7) { width: 21.5ch; }
th:nth-child(8) { width: 16ch; }
th:nth-child(9) { width: 25ch; }
footer i { font-style: normal; margin: 0 1ch 0 3ch; }
footer i:first-child { margin-left: 0; }
@media (max-width: 1120px) {
  body { font-size: 12px; }
  #side { min-width: 26ch; }
  .at, .size { display: none; }
  [role='tab'] { margin-right: 1.5ch; }
  [role='tab']:last-child { margin-right: 0; }
  table { font-size: 11px; table-layout: auto; }
  #readings th { width: auto; }
  th, td { padding-right: 1ch; }
  td:nth-child(n + 6) { max-width: 12vw; }
}
`;
