//! Checksums of I/O data.

use crate::dialect::erlang::values::arguments::OrRaise;
use crate::dialect::erlang::values::chardata::{binary, io_bytes};
use crate::machine::{Builtin, Outcome};
use crate::term::{Term, meter};

pub(crate) static FUNCTIONS: &[Builtin] = &[
    Builtin::pure("crc32", 1, "The CRC-32 of I/O data, perhaps after an earlier one.", |a| {
        running(a, 0, crc32)
    })
    .up_to(2),
    Builtin::pure("adler32", 1, "The same for Adler-32.", |a| running(a, 1, adler32)).up_to(2),
    Builtin::pure("md5", 1, "The MD5 digest of I/O data.", |a| Ok(binary(md5(io_bytes(&a[0])?)))),
];

fn running(arguments: &[Term], first: u32, add: fn(u32, &u8) -> u32) -> Outcome {
    let (data, earlier) = arguments.split_last().or_badarg()?;
    let start = earlier.first().map_or(Some(first), |sum| u32::try_from(sum.as_int()?).ok()).or_badarg()?;
    let bytes = io_bytes(data)?;
    meter::charge(bytes.len() * 2);
    Ok(Term::int(bytes.iter().fold(start, add).into()))
}

fn crc32(sum: u32, byte: &u8) -> u32 {
    !(0..8).fold(!sum ^ u32::from(*byte), |bits, _| (bits >> 1) ^ ((bits & 1) * 0xedb8_8320))
}

fn adler32(sum: u32, byte: &u8) -> u32 {
    let low = ((sum & 0xffff) + u32::from(*byte)) % 65521;
    (((sum >> 16) + low) % 65521) << 16 | low
}

fn md5(mut message: Vec<u8>) -> Vec<u8> {
    const SHIFTS: [[u32; 4]; 4] = [[7, 12, 17, 22], [5, 9, 14, 20], [4, 11, 16, 23], [6, 10, 15, 21]];
    let sines: [u32; 64] =
        std::array::from_fn(|step| (libm::sin(step as f64 + 1.0).abs() * 4_294_967_296.0) as u32);
    let length = message.len();
    meter::charge(length + 256);
    message.push(0x80);
    message.resize((length + 9).next_multiple_of(64) - 8, 0);
    message.extend((length as u64 * 8).to_le_bytes());
    let mut state: [u32; 4] = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476];
    for block in message.chunks(64) {
        let mixed = sines.iter().enumerate().fold(state, |[a, b, c, d], (step, sine)| {
            let (bits, index) = match step / 16 {
                0 => ((b & c) | (!b & d), step),
                1 => ((d & b) | (!d & c), 5 * step + 1),
                2 => (b ^ c ^ d, 3 * step + 5),
                _ => (c ^ (b | !d), 7 * step),
            };
            let word = u32::from_le_bytes(std::array::from_fn(|at| block[index % 16 * 4 + at]));
            let sum = [bits, *sine, word].into_iter().fold(a, u32::wrapping_add);
            [d, b.wrapping_add(sum.rotate_left(SHIFTS[step / 16][step % 4])), b, c]
        });
        state = std::array::from_fn(|at| state[at].wrapping_add(mixed[at]));
    }
    state.iter().flat_map(|word| word.to_le_bytes()).collect()
}
