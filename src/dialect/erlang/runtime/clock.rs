//! Reading the virtual clock, which starts at midnight UTC on 1 January 2025.

use dashu_base::DivEuclid;
use dashu_int::IBig;

use super::runtime_mut;
use super::scheduler::begin_slices;
use crate::dialect::erlang::values::errors::badarg;
use crate::dialect::erlang::values::function;
use crate::machine::{Args, Builtin, Fault, Flow, Machine, Outcome};
use crate::term::Term;

const MILLION: u64 = 1_000_000;

/// The start of a run, in microseconds since 1970.
const EPOCH: u64 = 1_735_689_600 * MILLION;

const SYSTEM_TIME: Builtin =
    Builtin::effect("system_time", 0, "The virtual time since 1970, in nanoseconds or a unit.", |m, a| {
        in_unit(since_1970(m), a.first())
    })
    .up_to(1);

const TIMESTAMP: Builtin =
    Builtin::effect("timestamp", 0, "The virtual time as `#(megaseconds seconds microseconds)`.", |m, _| {
        Ok(timestamp(m))
    });

pub(crate) static FUNCTIONS: &[Builtin] = &[
    SYSTEM_TIME,
    TIMESTAMP,
    Builtin { name: "now", ..TIMESTAMP },
    Builtin::effect("monotonic_time", 0, "The virtual time since the run began.", |m, a| {
        in_unit(read(m), a.first())
    })
    .up_to(1),
    Builtin::pure("time_offset", 0, "System time less monotonic time.", |a| in_unit(EPOCH, a.first()))
        .up_to(1),
    Builtin::pure("convert_time_unit", 3, "A time in another unit, rounded down.", |a| {
        Ok((a[0].to_big().ok_or_else(badarg)? * per_second(&a[2])?).div_euclid(per_second(&a[1])?).into())
    }),
    Builtin::effect(
        "statistics",
        1,
        "The virtual `wall_clock` or `runtime`: milliseconds in all, and since the last call.",
        statistics,
    ),
    Builtin::control("universaltime", 0, "The virtual date and time.", date_and_time),
    Builtin::control("localtime", 0, "The virtual date and time; the zone is UTC.", date_and_time),
    Builtin::control("date", 0, "The virtual date.", |m, a| part_of_date_and_time(m, a, 0)),
    Builtin::control("time", 0, "The virtual time of day.", |m, a| part_of_date_and_time(m, a, 1)),
];

pub(crate) static OS: &[Builtin] = &[SYSTEM_TIME, TIMESTAMP];

pub(crate) static CALENDAR: &[Builtin] = &[
    Builtin::control("universal_time", 0, "The virtual date and time.", date_and_time),
    Builtin::control("local_time", 0, "The virtual date and time; the zone is UTC.", date_and_time),
];

/// Microseconds since the run began. Reading takes one, so no two readings are equal.
fn read(machine: &mut Machine) -> u64 {
    begin_slices(machine);
    let runtime = runtime_mut(machine);
    runtime.pass_time(1);
    runtime.now
}

fn since_1970(machine: &mut Machine) -> u64 {
    EPOCH.saturating_add(read(machine))
}

fn timestamp(machine: &mut Machine) -> Term {
    let now = since_1970(machine);
    Term::tuple(
        [now / MILLION / MILLION, now / MILLION % MILLION, now % MILLION]
            .map(|it| Term::int(it.cast_signed())),
    )
}

fn statistics(machine: &mut Machine, args: &[Term]) -> Outcome {
    let index = match &*args[0].as_name().ok_or_else(badarg)? {
        "wall_clock" => 0,
        "runtime" => 1,
        other => return Err(Fault::fatal(format!("macrowalk's `statistics` does not know `{other}`"))),
    };
    let now = read(machine) / 1000;
    let before = std::mem::replace(&mut runtime_mut(machine).stopwatches[index], now);
    Ok(Term::tuple([now, now - before].map(|it| Term::int(it.cast_signed()))))
}

fn per_second(unit: &Term) -> Outcome<IBig> {
    Ok(IBig::from(match unit.as_name().as_deref() {
        Some("second" | "seconds") => 1,
        Some("millisecond" | "milli_seconds") => 1000,
        Some("microsecond" | "micro_seconds") => 1_000_000,
        Some("nanosecond" | "nano_seconds" | "native" | "perf_counter") => 1_000_000_000,
        _ => unit.as_int().filter(|parts| *parts > 0).ok_or_else(badarg)?,
    }))
}

fn in_unit(microseconds: u64, unit: Option<&Term>) -> Outcome {
    Ok((per_second(unit.unwrap_or(&atom!("native")))? * microseconds / MILLION).into())
}

fn date_and_time(machine: &mut Machine, _: Args) -> Outcome<Flow> {
    let now = timestamp(machine);
    function::call(machine, &atom!("calendar"), &atom!("now_to_universal_time"), smallvec::smallvec![now])
}

fn part_of_date_and_time(machine: &mut Machine, args: Args, index: usize) -> Outcome<Flow> {
    machine.then(move |_, both| Flow::Return(both.part(index).cloned().unwrap_or_default()));
    date_and_time(machine, args)
}
