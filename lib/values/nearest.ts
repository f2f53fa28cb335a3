/** The known name that `name` is most likely a misspelling of, if any is near. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let mostEdits = Math.max(1, Math.min(3, Math.floor(name.length / 3)));
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > mostEdits) continue;
    const edits = editsBetween(name.toLowerCase(), candidate.toLowerCase());
    if (edits <= mostEdits) [best, mostEdits] = [candidate, edits - 1];
  }
  return best;
}

/** A sentence to add to a message, with the space before it. Empty if no known name is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const meant = nearest(name, known);
  return meant === undefined ? "" : ` Did you mean "${meant}"?`;
}

/** An edit adds, drops or changes a letter, or swaps two neighbours. */
function editsBetween(from: string, to: string): number {
  const edits = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= from.length; row++) {
    edits.push([row]);
    for (let column = 1; column <= to.length; column++) {
      const isSwap = row > 1 && from[row - 1] === to[column - 2] &&
        from[row - 2] === to[column - 1];
      edits[row][column] = Math.min(
        edits[row - 1][column] + 1,
        edits[row][column - 1] + 1,
        edits[row - 1][column - 1] + Number(from[row - 1] !== to[column - 1]),
        isSwap ? edits[row - 2][column - 2] + 1 : Infinity,
      );
    }
  }
  return edits[from.length][to.length];
}
