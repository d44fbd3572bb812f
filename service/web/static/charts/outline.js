// The rows of the Gantt chart.

/**
 * The activities in the project's order, each under its summary or its WBS element.
 *
 * A row has a `key`, the keys `above` it, a `name`, its `span`, and unless it is a WBS element its `activity`.
 */
export function outlineOf(plan, spans) {
  const groupKey = (id) => (id == null ? null : `wbs ${id}`);
  const activityKey = (id) => `activity ${id}`;
  const members = d3.group(
    [
      ...plan.activities.map((activity) => ({
        key: activityKey(activity.id),
        parent: activity.parent === null ? groupKey(activity.wbs) : activityKey(activity.parent),
        name: activity.wbs == null ? activity.name : activity.ownName,
        activity,
        span: spans.get(activity.id),
      })),
      ...plan.wbs.map(({ id, name, parent }) => ({
        key: groupKey(id),
        parent: groupKey(parent),
        name: name || id,
      })),
    ],
    ({ parent }) => parent,
  );
  const under = (parent, above) =>
    (members.get(parent) ?? []).flatMap((row) => {
      const below = members.has(row.key) ? under(row.key, [...above, row.key]) : [];
      if (!row.activity && !below.length) return [];
      return [{ ...row, above, isGroup: below.length > 0, span: row.span ?? spanOver(below) }, ...below];
    });
  return under(null, []);
}

function spanOver(rows) {
  const first = d3.least(rows, ({ span }) => span.from).span;
  const { to, finish, finish_date } = d3.greatest(rows, ({ span }) => span.to).span;
  return { from: first.from, start: first.start, start_date: first.start_date, to, finish, finish_date };
}
