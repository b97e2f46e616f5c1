/** The server's requests for holes and fills, tied to one version of a document. */

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";
import { makeTabStops } from "./slots";

export interface Fill {
  expr: string;
  note: string | null;
  checked: "types" | "ghc" | "examples";
  /** A call and its result, in a trusted workspace. */
  shows: string | null;
  edits: lsp.TextEdit[];
  /** Where its guessed literals and holes are, once the edits are applied. */
  slotRanges?: lsp.Range[];
}

export interface FillList {
  name: string;
  kind: "hole" | "stub" | "definition" | "method" | "cases" | "field";
  range: lsp.Range;
  type: string;
  fills: Fill[];
  settled: boolean;
  revision: number;
}

export interface Query {
  type?: string;
  after?: number;
  deep?: boolean;
}

export class Place {
  private readonly version: number;
  private readonly position: vscode.Position;

  constructor(
    private readonly client: lsp.LanguageClient,
    readonly editor: vscode.TextEditor,
  ) {
    this.version = editor.document.version;
    this.position = editor.selection.active;
  }

  private get textDocument(): lsp.TextDocumentIdentifier {
    return this.client.code2ProtocolConverter.asTextDocumentIdentifier(this.editor.document);
  }

  range(range: lsp.Range): vscode.Range {
    return this.client.protocol2CodeConverter.asRange(range);
  }

  /** The holes, or the gaps of a file that has none. */
  async unfinished(): Promise<vscode.Range[]> {
    const params = { textDocument: this.textDocument };
    const ask = (method: string) => this.client.sendRequest<{ range: lsp.Range }[]>(method, params);
    const holes = await ask("inhabit/holes");
    return (holes.length > 0 ? holes : await ask("inhabit/gaps")).map((it) => this.range(it.range));
  }

  fills(query: Query, token: vscode.CancellationToken) {
    const position = this.client.code2ProtocolConverter.asPosition(this.position);
    const params = { textDocument: this.textDocument, position, ...query };
    return this.client.sendRequest<FillList>("inhabit/fills", params, token);
  }

  /** Makes one step of undo. It does nothing if the text has changed since the fill was made. */
  async apply(fill: Fill): Promise<void> {
    if (this.editor.document.version !== this.version) return;
    const slots = (fill.slotRanges ?? []).map((range) => this.range(range));
    const isApplied = await this.editor.edit(
      (builder) => {
        for (const edit of fill.edits) builder.replace(this.range(edit.range), edit.newText);
      },
      { undoStopBefore: true, undoStopAfter: slots.length === 0 },
    );
    if (isApplied) await makeTabStops(this.editor, slots);
  }
}
