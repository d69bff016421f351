//! The `rand` module with OTP's default generator, Xorshift116** (`exsss`), so a seed gives OTP's numbers.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{dictionary, or_undefined, runtime_mut};
use crate::dialect::erlang::values::arguments::no_clause;
use crate::machine::{Builtin, Fault, Machine, Outcome, reserve};
use crate::term::{Bits, Map, Term, meter};

const BITS: usize = 58;
const MASK: u64 = (1 << BITS) - 1;

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::effect("seed", 1, "Seeds this process's generator, which is `exsss`.", |m, a| {
        let state = seeded(m, a)?.to_term();
        dictionary::put(m, &key(), state.clone());
        Ok(state)
    })
    .up_to(2),
    Builtin::effect("seed_s", 1, "A seeded state.", |m, a| Ok(seeded(m, a)?.to_term())).up_to(2),
    Builtin::reading("export_seed", 0, "This process's state, for `seed`.", |m, _| {
        let own = dictionary::get(m, &key());
        Ok(or_undefined(own.map(|state| Generator::of(&state)).transpose()?.map(Generator::exported)))
    }),
    Builtin::pure("export_seed_s", 1, "A state, for `seed`.", |a| Ok(Generator::of(&a[0])?.exported())),
    Builtin::effect("uniform", 0, "A float from 0 up to 1, or an integer from 1 to N.", |m, a| {
        with_own(m, a, uniform)
    })
    .up_to(1),
    Builtin::pure("uniform_s", 1, "`uniform` from a state, and the next state.", |a| with_given(a, uniform))
        .up_to(2),
    Builtin::effect("uniform_real", 0, "A float above 0 and below 1.", |m, a| with_own(m, a, uniform_real)),
    Builtin::effect("bytes", 1, "A binary of random bytes.", |m, a| with_own(m, a, bytes)),
    Builtin::effect("normal", 0, "A float of the standard normal distribution.", |m, a| {
        with_own(m, a, normal)
    }),
    Builtin::effect("normal", 2, "A normal float with a mean and a variance.", |m, a| with_own(m, a, normal)),
    Builtin::pure("normal_s", 1, "`normal` from a state, and the next state.", |a| with_given(a, normal)),
];

pub(crate) static CRYPTO: &[Builtin] = &[Builtin::effect(
    "strong_rand_bytes",
    1,
    "Random bytes. They are no secret: every run draws the same.",
    |m, a| bytes(&mut unseeded(m), a),
)];

/// Where a process keeps its state in its dictionary.
fn key() -> Term {
    atom!("rand_seed")
}

#[derive(Clone, Copy)]
struct Generator(u64, u64);

impl Generator {
    /// Reads a state, exported or not.
    fn of(state: &Term) -> Outcome<Generator> {
        let Some([algorithm, words]) = state.as_tuple() else { return Err(no_clause()) };
        check_algorithm(algorithm.as_map().and_then(|it| it.get(&atom!("type"))).unwrap_or(algorithm))?;
        let (first, second) = words.split().ok_or_else(no_clause)?;
        Ok(Generator(word(first)? & MASK, word(second)? & MASK))
    }

    fn from_integer(mut seed: u64) -> Generator {
        Generator(split_mix(&mut seed), split_mix(&mut seed))
    }

    fn from_seed(seed: &Term) -> Outcome<Generator> {
        if let Some(parts @ [_, _, _]) = seed.as_tuple() {
            let (mut mixer, mut generator) = (0, Generator(0, 0));
            for part in parts {
                mixer ^= word(part)?;
                generator = Generator(generator.1, split_mix(&mut mixer));
            }
            return Ok(generator);
        }
        let Some(words) = seed.to_vec() else { return word(seed).map(Generator::from_integer) };
        let nth = |index| words.get(index).map_or(Ok(0), |it| Ok::<_, Fault>(word(it)? & MASK));
        match (nth(0)?, nth(1)?) {
            _ if words.len() > 2 => Err(Fault::error(atom!("too_many_seed_integers"))),
            (0, 0) => Err(Fault::error(atom!("zero_seed"))),
            (first, second) => Ok(Generator(first, second)),
        }
    }

    fn words(self) -> Term {
        Term::cons(Term::int(self.0.cast_signed()), Term::int(self.1.cast_signed()))
    }

    fn exported(self) -> Term {
        Term::tuple([atom!("exsss"), self.words()])
    }

    fn to_term(self) -> Term {
        let algorithm: Map = [(atom!("type"), atom!("exsss"))].into_iter().collect();
        Term::tuple([algorithm.into(), self.words()])
    }

    fn next(&mut self) -> u64 {
        meter::charge(4);
        let Generator(older, newer) = *self;
        let mixed = older ^ (older << 24 & MASK);
        *self = Generator(newer, mixed ^ newer ^ (mixed >> 11) ^ (newer >> 41));
        let scaled = (newer * 5) & MASK;
        (((scaled << 7 & MASK) | (scaled >> (BITS - 7))) * 9) & MASK
    }

    fn fraction(&mut self) -> f64 {
        (self.next() >> (BITS - 53)) as f64 / (1_u64 << 53) as f64
    }

    /// Draws whole words, and draws again when they fall in the last, incomplete multiple of `range`.
    fn below(&mut self, range: &UBig) -> UBig {
        let length = range.bit_len();
        let needed = match range.trailing_zeros() {
            Some(zeros) if zeros + 1 == length => zeros,
            _ if length <= BITS => length,
            _ => length + 1,
        };
        let words = needed.div_ceil(BITS).max(1);
        loop {
            let drawn = (0..words).fold(UBig::ZERO, |high, _| (high << BITS) | UBig::from(self.next()));
            let rest = &drawn % range;
            if drawn - &rest + range <= UBig::ONE << (words * BITS) {
                return rest;
            }
        }
    }
}

/// SplitMix64, cut to a word that is not zero.
fn split_mix(state: &mut u64) -> u64 {
    loop {
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let once = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let twice = (once ^ (once >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let word = (twice ^ (twice >> 31)) & MASK;
        if word != 0 {
            return word;
        }
    }
}

/// The low 64 bits of an integer.
fn word(integer: &Term) -> Outcome<u64> {
    integer.to_big().and_then(|it| u64::try_from(it & IBig::from(u64::MAX)).ok()).ok_or_else(no_clause)
}

fn check_algorithm(name: &Term) -> Outcome<()> {
    match name.as_name().as_deref() {
        Some("exsss" | "default") => Ok(()),
        Some(other @ ("exrop" | "exro928ss" | "exs1024s" | "exs1024" | "exs64" | "exsp" | "exsplus")) => {
            Err(Fault::fatal(format!("macrowalk's `rand` does not have the generator `{other}`"))
                .with_hint("use `exsss`"))
        }
        _ => Err(no_clause()),
    }
}

/// Differs from every other generator of the run, and is the same in every run.
fn unseeded(machine: &mut Machine) -> Generator {
    Generator::from_integer(runtime_mut(machine).next_serial())
}

fn seeded(machine: &mut Machine, args: &[Term]) -> Outcome<Generator> {
    if args[0].as_tuple().is_some() {
        return Generator::of(&args[0]);
    }
    check_algorithm(&args[0])?;
    args.get(1).map_or_else(|| Ok(unseeded(machine)), Generator::from_seed)
}

type Draw = fn(&mut Generator, &[Term]) -> Outcome;

fn with_own(machine: &mut Machine, args: &[Term], draw: Draw) -> Outcome {
    let own = dictionary::get(machine, &key());
    let mut generator = own.map_or_else(|| Ok(unseeded(machine)), |state| Generator::of(&state))?;
    let value = draw(&mut generator, args)?;
    dictionary::put(machine, &key(), generator.to_term());
    Ok(value)
}

/// The state is the last argument.
fn with_given(args: &[Term], draw: Draw) -> Outcome {
    let (state, args) = args.split_last().ok_or_else(no_clause)?;
    let mut generator = Generator::of(state)?;
    Ok(Term::tuple([draw(&mut generator, args)?, generator.to_term()]))
}

fn uniform(generator: &mut Generator, args: &[Term]) -> Outcome {
    let Some(most) = args.first() else { return Ok(Term::float(generator.fraction())) };
    let range = most
        .to_big()
        .and_then(|it| UBig::try_from(it).ok())
        .filter(|it| !it.is_zero())
        .ok_or_else(no_clause)?;
    // Each word drawn copies those before it.
    reserve(range.bit_len() / BITS, range.bit_len() / 8)?;
    Ok(IBig::from(generator.below(&range) + UBig::ONE).into())
}

/// Takes 56 bits where the number has room for them, so that small ones are as precise as large ones.
fn uniform_real(generator: &mut Generator, _: &[Term]) -> Outcome {
    // No seed gives this state, which draws only zeros.
    if let Generator(0, 0) = generator {
        return Err(Fault::error(atom!("zero_seed")));
    }
    let (mut digits, mut scale) = (0_u128, 0);
    while digits < 1 << 52 {
        (digits, scale) = (digits << 56 | u128::from(generator.next() >> (BITS - 56)), scale + 56);
    }
    let excess = digits.ilog2() - 52;
    Ok(Term::float(libm::ldexp((digits >> excess) as f64, excess.cast_signed() - scale)))
}

fn bytes(generator: &mut Generator, args: &[Term]) -> Outcome {
    let count = args[0].as_count().ok_or_else(no_clause)?;
    reserve(count, 2)?;
    // Each word gives its high seven bytes, but the last its low ones.
    let words =
        (0..count.div_ceil(7)).rev().map(|left| generator.next() >> if left > 0 { BITS - 56 } else { 0 });
    let bytes = words.flat_map(|word| word.to_be_bytes().into_iter().skip(1)).take(count);
    Ok(Bits::from_bytes(bytes.collect::<Vec<_>>()).into())
}

/// By Box and Muller's method.
fn normal(generator: &mut Generator, args: &[Term]) -> Outcome {
    let radius = libm::sqrt(-2.0 * libm::log(1.0 - generator.fraction()));
    let standard = radius * libm::cos(std::f64::consts::TAU * generator.fraction());
    let value = match args {
        [mean, variance] => {
            mean.to_float().zip(variance.to_float()).map(|(mean, it)| mean + it.sqrt() * standard)
        }
        _ => Some(standard),
    };
    value.filter(|it| it.is_finite()).map(Term::float).ok_or_else(no_clause)
}
