// The text editor. It knows no language: colours and problems come from pdsc.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

function layer() {
  const set = StateEffect.define();
  const field = StateField.define({
    create: () => Decoration.none,
    update: (old, change) =>
      change.effects.find((effect) => effect.is(set))?.value ?? old.map(change.changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { set, field };
}

function offsets(text) {
  const found = [0];
  for (const character of text) found.push(found.at(-1) + character.length);
  return found;
}

export class Editor {
  #colours = layer();
  #marked = layer();
  #line = {};

  constructor(parent, { onEdit, onLine, onRun }) {
    const notify = (update) => {
      if (update.docChanged) onEdit();
      if (update.selectionSet) onLine(this.line);
    };
    const run = { key: "Mod-Enter", run: () => (onRun(), true) };
    const extensions = [
      lintGutter(),
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      EditorView.lineWrapping,
      keymap.of([run, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      this.#colours.field,
      this.#marked.field,
      EditorView.updateListener.of(notify),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  set text(insert) {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
    this.showProblems([]);
  }

  get line() {
    return this.view.state.doc.lineAt(this.view.state.selection.main.head).number;
  }

  // pdsc counts characters, and the editor UTF-16 units.
  #range(number, column, length) {
    const { doc } = this.view.state;
    const line = doc.line(Math.min(number, doc.lines));
    // One long line may hold all the words, so its offsets are kept.
    if (this.#line.text !== line.text) this.#line = { text: line.text, offsets: offsets(line.text) };
    const offset = (count) => line.from + (this.#line.offsets[count] ?? line.length);
    return [offset(column - 1), offset(column - 1 + length)];
  }

  colour(words) {
    const marks = words
      .map(([line, column, length, kind]) => [kind, ...this.#range(line, column, length)])
      .filter(([, from, to]) => from < to)
      .map(([kind, from, to]) => Decoration.mark({ class: `word-${kind}` }).range(from, to));
    this.view.dispatch({ effects: this.#colours.set.of(Decoration.set(marks, true)) });
  }

  showProblems(problems) {
    const diagnostics = problems.map(([line, column, length, severity, message]) => {
      const [from, to] = this.#range(line, column, length);
      return { from, to, severity, message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  mark(number, scroll = false) {
    const from = number > 0 ? this.#range(number, 1, 0)[0] : null;
    const lines = from === null ? [] : [Decoration.line({ class: "marked" }).range(from)];
    const effects = [this.#marked.set.of(Decoration.set(lines))];
    if (scroll && from !== null) effects.push(EditorView.scrollIntoView(from));
    this.view.dispatch({ effects });
  }

  goTo(line, column) {
    const [anchor] = this.#range(line, column, 0);
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
  }
}
