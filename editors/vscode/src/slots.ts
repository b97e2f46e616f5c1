/** Lets the user type over the guessed literals of a fill. */

import * as vscode from "vscode";

/** Inserts the text around `slots` again as a snippet, within the last step of undo. */
export async function makeTabStops(
  editor: vscode.TextEditor,
  slots: vscode.Range[],
): Promise<void> {
  const { document } = editor;
  const [first, last] = [slots[0], slots.at(-1)];
  if (!first || !last) return;
  // A snippet's later lines are indented by what comes before it, unless it starts its line.
  const lines = new vscode.Range(first.start.with({ character: 0 }), last.end);
  // Its indentation is also converted between tabs and spaces, which would break Haskell's layout.
  const keepsLayout = editor.options.insertSpaces && !document.getText(lines).includes("\t");
  const start = keepsLayout ? lines.start : first.start;
  const stops = slots.filter((slot) => keepsLayout || slot.end.line === first.start.line);

  const snippet = new vscode.SnippetString();
  let end = start;
  for (const stop of stops) {
    snippet.appendText(document.getText(new vscode.Range(end, stop.start)));
    snippet.appendPlaceholder(document.getText(stop));
    end = stop.end;
  }
  const undo = { undoStopBefore: false, undoStopAfter: true };
  await editor.insertSnippet(snippet, new vscode.Range(start, end), undo);
}
