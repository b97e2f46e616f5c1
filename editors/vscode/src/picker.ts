/** The short list of fills, which grows while the deep search runs, and previews each in place. */

import * as vscode from "vscode";
import type { Fill, FillList, Place, Query } from "./fills";

interface Item extends vscode.QuickPickItem {
  fill: Fill;
}

const COVERED_LINES = 12;
const CHECKS = { types: undefined, ghc: "checked by GHC", examples: "passes the examples" };

function item(fill: Fill): Item {
  const description = [fill.note, CHECKS[fill.checked]].filter(Boolean).join(", ");
  // `$(name)` would be drawn as an icon.
  return {
    label: fill.expr.replaceAll("$(", "\\$("),
    description,
    detail: fill.shows ?? undefined,
    fill,
  };
}

/** Whether a fill takes the place of the list's range, rather than adding to it. */
function replaces(list: FillList): boolean {
  return list.kind === "hole" || list.kind === "stub";
}

/** The picker hangs over the top of the editor, where it would hide the preview. */
function scrollBelowPicker(editor: vscode.TextEditor): void {
  const top = Math.max(0, editor.selection.active.line - COVERED_LINES);
  if (top < (editor.visibleRanges[0]?.start.line ?? 0)) {
    editor.revealRange(new vscode.Range(top, 0, top, 0), vscode.TextEditorRevealType.AtTop);
  }
}

/** With `type`, it offers expressions of that type instead of the fills of a hole. */
export async function pickFill(place: Place, type?: string): Promise<void> {
  const picker = vscode.window.createQuickPick<Item>();
  const cancellation = new vscode.CancellationTokenSource();
  // The preview is only drawn over the hole, so the text and its undo history stay as they are.
  const preview = vscode.window.createTextEditorDecorationType({
    opacity: "0",
    letterSpacing: "-1ch",
    after: {
      color: new vscode.ThemeColor("editor.foreground"),
      backgroundColor: new vscode.ThemeColor("diffEditor.insertedTextBackground"),
    },
  });
  const mostRows = vscode.workspace.getConfiguration("inhabit").get<number>("maxFills");
  let list: FillList | undefined;

  picker.onDidChangeActive(([active]) => {
    if (!active || !list) return place.editor.setDecorations(preview, []);
    const whole = place.range(list.range);
    const [range, text] = replaces(list)
      ? [whole, active.fill.expr]
      : [new vscode.Range(whole.end, whole.end), ` … ${active.fill.expr}`];
    const after = { contentText: text.replaceAll(" ", "\u00a0") };
    place.editor.setDecorations(preview, [{ range, renderOptions: { after } }]);
  });
  const choice = new Promise<Fill | undefined>((resolve) => {
    picker.onDidAccept(() => picker.activeItems[0] && resolve(picker.activeItems[0].fill));
    picker.onDidHide(() => resolve(undefined));
  });

  let shortRows = 0;

  /** The short list and the rows down to the selection keep their places. The rest follow `fills`. */
  function show(fills: Fill[]): void {
    const [active] = picker.activeItems;
    const selected = active ? picker.items.indexOf(active) : -1;
    const kept = picker.items.slice(0, Math.max(shortRows, selected + 1));
    const others = fills.filter((fill) => kept.every((row) => row.fill.expr !== fill.expr));
    const rows = [...kept, ...others.map(item)].slice(0, mostRows);
    if (rows.length === 0) return;
    picker.items = rows;
    if (active) picker.activeItems = [active];
    picker.placeholder = "Pick a fill";
  }

  async function follow(query: Query): Promise<void> {
    do {
      list = await place.fills(query, cancellation.token);
      picker.title = replaces(list) ? `_ :: ${list.type}` : `Missing: ${list.name}`;
      show(list.fills);
      query = { ...query, after: list.revision };
    } while (!list.settled);
  }

  async function grow(): Promise<Fill | undefined> {
    // Without `after`, the first answer is the finished list unless the search is slow.
    await follow({ type });
    shortRows = picker.items.length;
    await follow({ type, deep: true, after: 0 });
    picker.busy = false;
    if (picker.items.length === 0) picker.placeholder = "No fill was found";
    return choice;
  }

  picker.keepScrollPosition = true;
  picker.placeholder = "Searching… Escape cancels";
  picker.busy = true;
  scrollBelowPicker(place.editor);
  picker.show();
  let fill: Fill | undefined;
  try {
    fill = await Promise.race([choice, grow()]);
  } finally {
    cancellation.cancel();
    for (const resource of [cancellation, preview, picker]) resource.dispose();
  }
  if (fill) await place.apply(fill);
}
