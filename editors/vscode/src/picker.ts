/** A list of fills that grows while the search runs, and previews each in place. */

import * as vscode from "vscode";
import type { Fill, FillList, Place } from "./fills";

interface Item extends vscode.QuickPickItem {
  fill: Fill;
}

const COVERED_LINES = 12;
const CHECKS = { types: undefined, ghc: "checked by GHC", examples: "passes the examples" };

function item(fill: Fill): Item {
  const description = [fill.note, CHECKS[fill.checked]].filter(Boolean).join(", ");
  // `$(name)` would be drawn as an icon.
  return { label: fill.expr.replaceAll("$(", "\\$("), description, fill };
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
  let list: FillList | undefined;

  picker.onDidChangeActive(([active]) => {
    const after = { contentText: active?.fill.expr.replaceAll(" ", "\u00a0") };
    const shown =
      active && list ? [{ range: place.range(list.range), renderOptions: { after } }] : [];
    place.editor.setDecorations(preview, shown);
  });
  const choice = new Promise<Fill | undefined>((resolve) => {
    picker.onDidAccept(() => picker.activeItems[0] && resolve(picker.activeItems[0].fill));
    picker.onDidHide(() => resolve(undefined));
  });

  async function follow(): Promise<Fill | undefined> {
    while (!list?.settled) {
      const after = list?.revision ?? 0;
      list = await place.fills({ type, after }, cancellation.token);
      // A row that the user has moved to stays chosen while others arrive around it.
      const kept = picker.activeItems.find((active) => active !== picker.items[0])?.fill.expr;
      picker.title = `_ :: ${list.type}`;
      picker.items = list.fills.map(item);
      const active = picker.items.find((row) => row.fill.expr === kept) ?? picker.items[0];
      picker.activeItems = active ? [active] : [];
    }
    picker.busy = false;
    picker.placeholder = list.fills.length ? "Pick a fill" : "No fill was found";
    return choice;
  }

  picker.placeholder = "Searching… Escape cancels";
  picker.busy = true;
  scrollBelowPicker(place.editor);
  picker.show();
  let fill: Fill | undefined;
  try {
    fill = await Promise.race([choice, follow()]);
  } finally {
    cancellation.cancel();
    for (const resource of [cancellation, preview, picker]) resource.dispose();
  }
  if (fill) await place.apply(fill);
}
