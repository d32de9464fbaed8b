/** @internal The page's style sheet. The height of `.row` is also known to `virtualRows`. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --bar: #f6f7f9; --line: #dde1e7; --ink: #1d2330; --faint: #667085;
  --value: #0a6847; --chosen: #2458d3; --on-chosen: #fff; --pointed: #ffd84d; --bad: #c01f2f;
  --tint: 70% 92%; --swatch: 68%;
}
@media (prefers-color-scheme: dark) {
  :root {
    --paper: #14171d; --bar: #1c2028; --line: #303642; --ink: #e2e6ee; --faint: #939cae;
    --value: #7ddcae; --chosen: #3f6fe0; --bad: #ff7b86; --tint: 30% 21%; --swatch: 62%;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0; height: 100vh; display: flex; flex-direction: column;
  background: var(--paper); color: var(--ink);
  font: 13px/22px ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
header, footer { background: var(--bar); padding: 8px 16px; }
header { display: flex; gap: 14px; align-items: center; border-bottom: 1px solid var(--line); }
header, input { font-family: system-ui, sans-serif; }
h1 { margin: 0; font-size: 15px; }
#size, .head, .address, .at, .size, .twist, .unnamed, .unread, footer i { color: var(--faint); }
input {
  margin-left: auto; width: 260px; padding: 6px 10px; font-size: 13px; color: inherit;
  background: var(--paper); border: 1px solid var(--line); border-radius: 6px;
}
input[aria-invalid='true'] { outline: 2px solid var(--bad); }
#error {
  padding: 8px 16px; font: inherit; text-align: left; cursor: pointer; color: var(--bad);
  background: #e5304420; border: 0; border-bottom: 1px solid var(--line);
}
main { flex: 1; min-height: 0; display: flex; overflow-x: auto; }
section { display: flex; flex-direction: column; }
#bytes { flex: none; width: calc(76ch + 36px); border-right: 1px solid var(--line); }
#fields { flex: 1; min-width: 44ch; }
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
.twist { width: 2ch; cursor: pointer; }
.swatch::before {
  content: ''; display: inline-block; width: 8px; height: 8px; border-radius: 2px;
  background: hsl(var(--hue) 65% var(--swatch));
}
.row > .label, .head > .label { flex: 1; overflow: hidden; text-overflow: ellipsis; }
.value { color: var(--value); margin-left: 1ch; }
.kind { color: var(--faint); }
.at, .size { width: 9ch; text-align: right; }
.failed { color: var(--bad); font-weight: bold; }
.chosen, .chosen > *, .chosen .label * { color: var(--on-chosen); }
.chosen { background: var(--chosen); }
.pointed, .pointed > *, .pointed .label * { color: #1d2330; }
.pointed { background: var(--pointed); }
.cursor { text-decoration: underline 2px; text-underline-offset: 4px; }
.stop { box-shadow: inset 0 0 0 2px var(--bad); }
footer { border-top: 1px solid var(--line); }
footer div { height: 22px; white-space: pre; overflow: hidden; text-overflow: ellipsis; }
footer i { font-style: normal; margin: 0 1ch 0 3ch; }
footer i:first-child { margin-left: 0; }
`;
