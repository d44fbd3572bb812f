"""How much a project and a search may ask for."""

MAX_ACTIVITIES = 100_000
#: A link or date on a summary counts once for each activity under it.
MAX_LINKS = 1_000_000
MAX_RESOURCES = 10_000
#: Of one activity, and of all together.
MAX_MODES_EACH, MAX_MODES = 100, 200_000
#: Of a crew's planned size.
MAX_CREW_MULTIPLE = 1_000
#: Pairs of an activity and a resource that it needs. Each part of a demand counts, and each mode's.
MAX_DEMANDS = 1_000_000
#: Any one duration, lag or date, in periods: 190 years of minutes around the clock.
MAX_PERIODS = 10**8
#: All durations and lags end to end, after the latest date. No schedule needs to be longer.
MAX_HORIZON = 10**10
MAX_DEMAND = 10**6
DEMAND_DECIMALS = 6
MAX_CAPACITY = 10**9
#: The horizon times all demand for one resource. In hundredths it is still an eighth of the int64 range.
MAX_WORK = 10**16
#: Demands times their durations, for one resource whose demands have more than two decimals.
MAX_FINE_WORK = 10**12
MAX_MONEY = 10**15
#: Room for a quotient that a client computed in floating point.
MONEY_DECIMALS = 24

MAX_ID_LENGTH = 255
MAX_NAME_LENGTH = 2_000
#: Of JSON arrays and objects.
MAX_NESTING = 32
#: Of summaries within summaries.
MAX_OUTLINE_DEPTH = 100
#: Holidays and extra working days.
MAX_CALENDAR_DAYS = 50_000
MAX_CALENDARS = 1_000
#: The different calendars in use, times the days from the start to the last holiday or extra day of any.
MAX_CALENDAR_REACH = 2_000_000
#: Unbroken stretches of work, in all demands on resources that are used on several calendars.
MAX_STRETCHES = 5_000_000
#: Ranges of dates, over all resources.
MAX_AVAILABILITY = 100_000

#: Of a planned duration, in a project's `uncertainty`.
MAX_SPREAD = 100
MAX_RISKS = 1_000
#: Of a simulation; and times the activities, which is a minute or two of work for each schedule.
MAX_RUNS, MAX_DRAWS = 1_000_000, 200_000_000

MAX_TIME_LIMIT = 86_400
MAX_THREADS = 64
MAX_CURVE_POINTS = 100
#: A population times the activities: about 500 MB.
MAX_GENES = 50_000_000
#: Listed in one answer.
MAX_FAULTS = 1_000
