// The bars and links of one block of the Gantt chart's rows.

/** The height of the part of a row that holds its bars. In a narrow window the name stands above it. */
const LANE = 24;

/**
 * `rows` are the block's. Each of `links` has `from` and `to`, each a time `at` and a `row` that is counted
 * from the block's first, and may lie outside it. `kindOf(row)` is the class of a row's bar.
 */
export function blockChart(axis, { rows, links, kindOf, width, rowHeight }) {
  const height = rows.length * rowHeight;
  const topOf = (index) => (index + 1) * rowHeight - LANE;
  const isShown = ({ from, to }) => to >= axis.shown[0] && from <= axis.shown[1];
  const placed = rows.map((row, index) => ({ ...row.span, row, top: topOf(index) }));
  const work = placed.filter(({ row }) => row.activity?.duration > 0);
  const moved = work
    .map(({ row, top }) => ({ ...axis.before.get(row.activity.id), top, now: row.span.from }))
    .filter(({ from, now }) => from !== now);
  const floats = work
    .filter(({ float }) => float)
    .map((span) => ({ ...span, from: span.to, to: axis.floatEnd(span) }));
  const kinds = d3.group(placed, ({ row }) => kindOf(row));
  // The insets keep the shortest work in sight.
  const bars = (spans = [], className, top, bottom) =>
    Plot.rect(spans.filter(isShown), {
      x1: ({ from }) => axis.clamp(from),
      x2: ({ to }) => axis.clamp(to),
      insetLeft: -0.6,
      insetRight: -0.6,
      y1: (span) => span.top + top,
      y2: (span) => span.top + bottom,
      rx: 2,
      className,
    });
  const diamonds = {
    x: "from",
    y: (span) => span.top + 11,
    symbol: "diamond2",
    r: 4.5,
    className: "milestone",
  };

  // Down or up from the predecessor's end, and then along the successor's row.
  const lines = (kind) => {
    const own = links.filter((link) => link.kind === kind);
    const middle = (row) => Math.min(height, Math.max(0, topOf(row) + 11));
    const arriving = own.filter(({ to }) => rows[to.row]);
    const x = (end) => (link) => axis.clamp(link[end].at);
    const y = (end) => (link) => middle(link[end].row);
    return (
      own.length > 0 && [
        Plot.ruleX(own, { x: x("from"), y1: y("from"), y2: y("to"), className: kind }),
        Plot.ruleY(arriving, { y: y("to"), x1: x("from"), x2: x("to"), className: kind }),
        Plot.dot(arriving, { x: x("to"), y: y("to"), r: 2, className: kind }),
      ]
    );
  };
  return axis.chart({
    width,
    height,
    y: { domain: [height, 0], axis: null },
    marks: [
      bars(floats, "float", 10.5, 11.5),
      bars(moved, "former", 18, 21),
      bars(kinds.get("summary"), "summary", 9, 14),
      bars(kinds.get("work"), "work", 5, 17),
      bars(kinds.get("peak"), "peak", 5, 17),
      bars(
        work.filter(({ row }) => row.setsFinish),
        "sets-finish",
        5,
        17,
      ),
      Plot.dot((kinds.get("milestone") ?? []).filter(isShown), diamonds),
      ...["chain", "link"].map(lines).filter(Boolean),
    ],
  });
}
