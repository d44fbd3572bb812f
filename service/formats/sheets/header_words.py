"""What sheets head their columns, in the languages of the programs that export them."""

import re

from lowpeak.service.formats.sheets.words import folded, vocabulary

_MAX_LAG = "max lag, max lags, maximum lag, maximum lags, lag max, max wait, maximum wait, longest wait"

PLAN_COLUMNS = vocabulary(
    {
        "id": "id, activity id, task id, act id, activity code, task code, code, #, no, nr, n, nº, num, "
        "number, task no, task #, task number, activity no, activity number, s no, sl no, sr no, ref, key, "
        "uid, unique id, id de actividad, id da atividade, id d'activité, vorgangs-id, código, "
        "identificador, nummer, ид, номер, 编号, 标识号, 번호",
        "name": "name, task name, activity name, title, task title, description, task description, "
        "activity description, nombre, nombre de tarea, nombre de actividad, descripción, vorgangsname, "
        "bezeichnung, beschreibung, nom, nom de la tâche, nome, nome da tarefa, nome attività, descrição, "
        "naam, taaknaam, nazwa, nazwa zadania, название, название задачи, 名称, 任务名称, タスク名, 名前, "
        "이름, 작업 이름, 작업명",
        "task": "task, activity, tasks, activities, job, tarea, actividad, vorgang, aufgabe, tâche, "
        "activité, tarefa, atividade, attività, taak, zadanie, задача, 任务, タスク, 작업",
        "duration": "duration, original duration, planned duration, task duration, activity duration, "
        "expected duration, estimated duration, dur, orig dur, duración original, target_drtn_hr_cnt, "
        "expected time, expected, estimated time, estimated, most likely, length, time, working, work days, "
        "estimate, duración, dauer, durée, duração, durata, duur, czas trwania, длительность, "
        "продолжительность, 工期, 期間, 기간",
        "predecessors": "predecessor details, predecessors, predecessor, predecessor ids, predecessor id, "
        "predecessor task ids, predecessor tasks, predecessor activities, immediate predecessors, "
        "immediate predecessor, preds, pred, depends on, depends, dependencies, dependency, prerequisites, "
        "preceded by, after, follows, comes after, predecesoras, predecesores, predecesora, predecesor, "
        "antecesores, dependencias, vorgänger, prédécesseurs, prédécesseur, antécédents, predecessoras, "
        "predecessores, antecessores, predecessori, voorafgaande taken, poprzedniki, предшественники, "
        "前置任务, 紧前工作, 先行タスク, 선행 작업",
        "link_type": "link type, dependency type, relationship type, relationship, predecessor type",
        "lag": "lag, predecessor lag",
        "max_lag": _MAX_LAG,
        "successors": "successor details, successors, successor, successor ids, immediate successors, "
        "sucesoras, sucesores, nachfolger, successeurs, sucessoras, successori, последователи, 后续任务",
        "start": "start date, start, begin date, begin, planned start, scheduled start, early start, "
        "comienzo, inicio, fecha de inicio, fecha inicio, anfang, beginn, startdatum, début, date de début, "
        "data de início, inizio, data inizio, rozpoczęcie, начало, дата начала, 开始时间, 开始日期, 開始日, "
        "시작일, 시작",
        "finish": "finish date, finish, end date, end, planned finish, scheduled finish, early finish, "
        "planned end, scheduled end, fin, "
        "fecha de fin, fecha fin, ende, enddatum, date de fin, término, conclusão, fim, data de fim, fine, "
        "data fine, einddatum, zakończenie, окончание, дата окончания, 完成时间, 结束日期, 終了日, 종료일",
        "not_before": "not before, start no earlier than, earliest start",
        "finish_by": "finish by, finish no later than, deadline, due date, due, fecha límite, stichtag, "
        "échéance",
        "fixed_start": "fixed start, must start on",
        "resources": "resources, resource names, resource name, resource, demands, assigned to, assignee, "
        "resources required, recursos, recurso, nombres de los recursos, nomes dos recursos, ressourcen, "
        "ressourcennamen, ressources, noms ressources, risorse, nomi risorse, resourcenamen, nazwy zasobów, "
        "ресурсы, названия ресурсов, 资源名称, 资源, リソース名, 자원, 자원 이름",
        "units": "units, units %, % units, resource units, quantity, qty",
        "loads": "assignments",
        "complete": "% complete, percent complete, activity % complete, % done, complete, completion, "
        "progress, complete %, progress %, % progress, done %, percent done, percentage complete, "
        "pct complete, % comp, % completed, % completion, completion %, duration % complete, "
        "% work complete, physical % complete, % completado, progreso, avance, % abgeschlossen, "
        "fortschritt, % achevé, avancement, % concluída, % completamento, % завершения, 完成百分比, 達成率, "
        "완료, 완료율",
        "parent": "parent, parent id, parent task",
        "level": "outline level, level, task nesting, nesting, indent level, "
        "nivel de esquema, gliederungsebene, niveau hiérarchique, 大纲级别",
        "outline": "outline number, wbs, wbs code, edt, número de esquema, psp-code, gliederungsnummer, "
        "개요 번호, wbs id",
    }
)
#: These are read only where they fit, as they may also head a column of something else.
STAND_INS = vocabulary(
    {
        "active": "active, is active, include, included, in scope, activa, aktiv, actif, ativo, attivo",
        "inactive": "inactive, cancelled, canceled, delete this row",
        "wbs": "wbs path, wbs name",
        "blocked_by": "blocked by, waiting on, dependent on, inward issue link (blocks)",
        "blocking": "blocking, blocks, outward issue link (blocks)",
        "timeline": "timeline, date range, dates",
        "timeline_start": "timeline - start, target start",
        "timeline_finish": "timeline - end, target end",
        "baseline_start": "baseline start, baseline start date, bl start, bl project start",
        "baseline_finish": "baseline finish, baseline finish date, baseline end, baseline end date, "
        "bl finish, bl project finish",
        "actual_start": "actual start, actual start date",
        "actual_finish": "actual finish, actual finish date, actual end, actual end date",
    }
)
#: Read only in a task tracker's export, which has dates and no durations.
TRACKER_COLUMNS = vocabulary(
    {
        "id": "issue key, issue id, item id, card id",
        "name": "item, item name, card name",
        "summary": "summary",
        "resources": "assignees, owner, person, people, members",
    }
)
#: These are read only if their cells fit. `work` is never read, but is held against the resources.
JUDGED_BY_CELLS = vocabulary(
    {
        "status": "activity status, task status, status, status code, progress status, work status, "
        "current status, state, status category, estado, estatus, statut, état, stato, situação, zustand, "
        "stan, статус, состояние, 状态, ステータス, 状態, 상태",
        "done": "completed at, completed date, completed on, date completed, date done, resolved, done, "
        "completed, finished, is done, is complete, is completed, erledigt, terminado, terminé, concluído",
        "actual_start": "actual start, actual start date, act start, act start date, started on, "
        "date started, comienzo real, inicio real, aktueller anfang, ist-anfang, début réel, "
        "inizio effettivo, фактическое начало, 实际开始时间",
        "actual_finish": "actual finish, actual finish date, actual end, actual end date, act finish, "
        "act end date, actual completion, actual completion date, fin real, aktuelles ende, ist-ende, "
        "fin réelle, término real, fim real, fine effettiva, фактическое окончание, 实际完成时间",
        "remaining": "remaining duration, rem dur, rem duration, duración restante, verbleibende dauer, "
        "durée restante, duração restante, durata rimanente, 剩余工期",
        "optimistic": "optimistic, optimistic duration, optimistic dur, optimistic time, "
        "optimistic estimate, opt, opt duration, best case, best case duration, min duration, "
        "minimum duration, shortest, shortest duration, duration min, duration optimistic, low estimate, "
        "optimista, duración optimista, optimistisch, optimistische dauer, optimiste, durée optimiste, "
        "otimista, ottimistica",
        "pessimistic": "pessimistic, pessimistic duration, pessimistic dur, pessimistic time, "
        "pessimistic estimate, pess, pess duration, worst case, worst case duration, max duration, "
        "maximum duration, longest, longest duration, duration max, duration pessimistic, high estimate, "
        "pesimista, duración pesimista, pessimistisch, pessimistische dauer, pessimiste, durée pessimiste, "
        "pessimista, pessimistica",
        "low": "min, minimum, low, best",
        "high": "max, maximum, high, worst",
        "constraint_type": "constraint type, primary constraint, primary constraint type, constraint, "
        "cstr_type, tipo de restricción, tipo de delimitación, einschränkungsart, type de contrainte, "
        "tipo de restrição, tipo di vincolo, тип ограничения, 限制类型",
        "constraint_date": "constraint date, primary constraint date, cstr_date, fecha de restricción, "
        "fecha de delimitación, einschränkungstermin, date de contrainte, date contrainte, "
        "data da restrição, data de restrição, data vincolo, дата ограничения, 限制日期",
        "second_constraint_type": "secondary constraint, secondary constraint type, cstr_type2",
        "second_constraint_date": "secondary constraint date, cstr_date2",
        "summary": "summary, is summary, summary task, resumen, sammelvorgang, récapitulative, "
        "récapitulatif, resumo, riepilogo, суммарная задача, 摘要",
        "milestone": "milestone, is milestone, hito, meilenstein, jalon, marco, cardine, веха, 里程碑",
        "kind": "activity type, task type, row type, item type, type, kind, tipo, typ",
        "duration_unit": "duration unit, duration units, time unit, time units, unit of time",
        "unit": "unit, units, uom, unit of measure, unidad, einheit, unité, unidade",
        "crew": "crew, crews, crew name, crew type, gang, trade, trades, craft, labour, labor, labour type, "
        "labor type, resource ids, resource id, primary resource, resource initials, role, roles, team, "
        "assigned team, subcontractor, contractor, workers, staff, personnel, manpower, cuadrilla, oficio, "
        "mano de obra, kolonne, gewerk, équipe, corps d'état, mão de obra, squadra, ploeg, brygada, "
        "бригада, 班组, 工种",
        "plant": "equipment, plant, machinery, machine, machines, plant & equipment, plant and equipment, "
        "equipment required, plant required, maquinaria, geräte, engins, equipamento, equipamentos",
        "owner": "task owner, owner, owners, activity owner, assignees, assigned, responsible, "
        "responsible person, person responsible, responsible party, responsibility, person in charge, who, "
        "person, people, responsable, asignado a, verantwortlich, verantwortlicher, zuständig, "
        "zugewiesen an, attribué à, responsável, atribuído a, responsabile, assegnato a, verantwoordelijke, "
        "toegewezen aan, odpowiedzialny, ответственный, исполнитель, 负责人, 担当者, 担当, 담당자",
        "allocation": "% allocation, allocation %, allocation, % allocated, allocated %, "
        "percent allocation, resource allocation, resource allocation %, % effort, effort %, utilisation, "
        "utilization, utilisation %, utilization %, load %, % load, fte, % asignación, asignación, "
        "% dedicación, dedicación, auslastung, % affectation, % alocação, alocação",
        "crew_size": "assignment units, crew size, gang size, team size, headcount, no of workers, "
        "number of workers, no of people, number of people, no of men, no of resources, "
        "number of resources, resource count, resource qty, resource quantity, men, persons, operatives, "
        "no of gangs, number of gangs, no of crews, number of crews",
        "work": "work, scheduled work, effort, man hours, labour hours, labor hours, budgeted labor units, "
        "planned labor units, budgeted units",
    }
)
COMPANION_COLUMNS = vocabulary(
    {
        "predecessor": "predecessor, predecessor id, predecessor activity id, from task",
        "successor": "successor, successor id, successor activity id, to task",
        "type": "relationship type, link type, type, tipo, art",
        "lag": "lag",
        "max_lag": _MAX_LAG,
        "duration": "duration, original duration, duración, dauer, durée",
        "task_uid": "task unique id, task uid",
        "task_id": "task id, activity id",
        "task_name": "task name, activity name, task, activity, nombre de tarea, vorgangsname, "
        "nom de la tâche",
        "resource_id": "resource id",
        "resource_name": "resource name, resource, nombre del recurso, ressourcenname, nom de la ressource",
        "role": "role id",
        "name": "name, nombre, nom",
        "resource_type": "resource type",
        "units": "units, units %, % units, assignment units, unidades, einheiten, unités",
        "per_time": "budgeted units / time, planned units / time, remaining units / time, units / time",
        "work": "work, scheduled work, budgeted units, planned units, remaining units, "
        "trabajo, arbeit, travail",
        "max": "max units, max units / time, capacidad máxima, max einheiten, capacité max",
        "rate": "standard rate, std rate, price / unit, tasa estándar, standardsatz, taux standard",
        "per_use": "cost per use, cost / use",
        "deleted": "delete this row",
    }
)

PRICE_COLUMNS = vocabulary(
    {
        "resource": "resource, resource id, id, resource name, name, trade, recurso, ressource, risorsa, "
        "nombre, nom",
        "price": "price, price of a unit, unit cost, unit price, cost, cost per unit, rate, precio, coste, "
        "costo, preis, kosten, prix, coût, preço, custo, prezzo",
        "period_cost": "period cost, cost per period, price per period, hire, a period on site, "
        "a day on site, an hour on site, a week on site, hire per period, "
        # The unit is taken off a header such as Hire per day.
        "hire per, period cost per",
        "mobilisation_cost": "mobilisation cost, mobilization cost, mobilisation, mobilization, "
        "cost per use, each arrival",
        "owned": "owned, own, owned units, on hand, propios, vorhanden",
        "max": "max, maximum, max units, at most, limit, máximo",
        "crew": "crew range",
        "counts": "counts, count it, include, included, level",
    }
)
PRICE_SETTINGS = vocabulary(
    {
        "due": "due, due date",
        "deadline": "deadline",
        "due_factor": "due factor",
        "crew": "crew range",
        "tardiness_cost": "tardiness cost, late cost, cost of a late day, cost of a late hour, "
        "cost of a late week, cost of a late period, tardiness cost per period, late cost per period, "
        "tardiness cost per, late cost per",
    }
)
#: A blank cell of a price sheet leaves a thing as it is. One of these takes it away.
PRICE_REMOVALS = vocabulary({True: "no rate, no charge, no limit, no date"})
#: A column of numbers with one of these in its header is no resource.
NOT_RESOURCES = re.compile(
    r"cost|price|budget|rate$|^rate|hours|days|weeks|duration|^work$|effort|float|slack|priority|percent|%|"
    r"optimistic|pessimistic|variance|deviation|date$|start|finish|^(?:es|ef|ls|lf|tf|ff|id|no|row|index)$|"
    r"^(?:item|line|pos|position|step|sn|serial)$|"
    r"total|phase|stage|level$|week$|year|month|sprint|critical|milestone|risk|weight|crash|time$|order|"
    r"kosten|cout|custo|holgura|puffer|unnamed|^\d+$|" + folded("비용")
)
#: Headers beyond those listed: `Predecessor 2`, `Preceding activities`, `Predecessor(s) ID`.
MORE_PREDECESSORS = re.compile(
    r"(?!.*(?:typ|lag|name|count))\w*(?:predec|preced|dependenc|depends|pred\d)\w*"
)
