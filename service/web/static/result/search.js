// Finds activities by what a planner types.

/** Case, accents and punctuation set aside, so that "F5 Z3 Duct" finds "F5 Z3 :Duct". */
function searchable(text) {
  const letters = text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
  return letters.replace(/[^\p{L}\p{N}]+/gu, " ").trim();
}

/**
 * Gives `find(query)`: the set of ids whose name, id or groups have that phrase or, if none has, each of its
 * words in any order. `outline` has the rows of the Gantt chart.
 */
export function activityFinder(outline) {
  let entries;
  const entriesOf = () => {
    const texts = new Map(
      outline.map(({ key, name, activity }) => [key, searchable(`${name} ${activity?.id ?? ""}`)]),
    );
    return outline
      .filter(({ activity }) => activity)
      .map(({ key, above, activity }) => [
        activity.id,
        [key, ...above].map((each) => texts.get(each)).join("\n"),
      ]);
  };
  const having = (parts) => entries.filter(([, text]) => parts.every((part) => text.includes(part)));
  return (query) => {
    entries ??= entriesOf();
    const phrase = searchable(query);
    const exact = having([phrase]);
    return new Set((exact.length ? exact : having(phrase.split(" "))).map(([id]) => id));
  };
}
