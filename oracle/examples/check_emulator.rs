//! Holds an emulator's stencil unit against the oracle. No GL is involved.
//!
//! To check your own, replace `Registers` and `stencil_unit`.

use std::process::ExitCode;

use stencilcheck_oracle::stencil::{Bits, FaceState, Func, Op, Outcome};

/// The emulated GPU's state, in its own encoding.
#[derive(Debug)]
struct Registers {
    /// Bits 0, 1 and 2: pass if the reference is less, equal, greater.
    compare: u8,
    /// For a stencil failure, a depth failure and a pass.
    operations: [u8; 3],
    reference: u8,
    read_mask: u8,
    write_mask: u8,
}

/// The code under test. Returns whether the fragment survives, and the new stencil value.
fn stencil_unit(registers: &Registers, stored: u8, depth_passes: bool) -> (bool, u8) {
    let ordering = (registers.reference & registers.read_mask).cmp(&(stored & registers.read_mask));
    let passes = registers.compare >> (ordering as i8 + 1) & 1 == 1;
    let value = match registers.operations[usize::from(passes) << usize::from(depth_passes)] {
        0 => stored,
        1 => 0,
        2 => registers.reference,
        3 => stored.saturating_add(1),
        4 => stored.saturating_sub(1),
        5 => !stored,
        6 => stored.wrapping_add(1),
        _ => stored.wrapping_sub(1),
    };
    (
        passes && depth_passes,
        stored ^ (stored ^ value) & registers.write_mask,
    )
}

/// The same state in the oracle's terms. This GPU happens to number things in the oracle's order.
fn face_state(registers: &Registers) -> FaceState {
    let mut face = FaceState::default();
    face.func = Func::ALL[usize::from(registers.compare)];
    [face.sfail, face.dpfail, face.dppass] =
        registers.operations.map(|op| Op::ALL[usize::from(op)]);
    face.reference = registers.reference.into();
    face.value_mask = registers.read_mask.into();
    face.write_mask = registers.write_mask.into();
    face
}

/// Returns how many samples agree, or the first that does not.
fn check(unit: impl Fn(&Registers, u8, bool) -> (bool, u8)) -> Result<u32, String> {
    let mut samples = 0;
    for [reference, read_mask, write_mask] in
        [[0, 0xFF, 0xFF], [0xFF, 0xF0, 0x0F], [0xA5, 0x3C, 0xE7]]
    {
        // Every comparison with every triple of operations: three bits each.
        for code in 0..1u32 << 12 {
            let [compare, operations @ ..] = [0, 3, 6, 9].map(|shift| (code >> shift & 7) as u8);
            let registers = Registers {
                compare,
                operations,
                reference,
                read_mask,
                write_mask,
            };
            let face = face_state(&registers);
            for (stored, depth_passes) in
                (0..=255).flat_map(|stored| [(stored, false), (stored, true)])
            {
                let (outcome, value) = face.process(Bits::EIGHT, stored.into(), depth_passes);
                let actual = unit(&registers, stored, depth_passes);
                if actual != (outcome == Outcome::DepthPass, value as u8) {
                    return Err(format!(
                        "{face:?}\nstored {stored}: the oracle gives {outcome:?} and {value}, the emulator {actual:?}"
                    ));
                }
                samples += 1;
            }
        }
    }
    Ok(samples)
}

fn main() -> ExitCode {
    match check(stencil_unit) {
        Ok(samples) => println!("{samples} samples agree with the oracle"),
        Err(difference) => {
            eprintln!("{difference}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn the_right_unit_passes_and_one_that_ignores_the_write_mask_does_not() {
    assert_eq!(check(stencil_unit), Ok(3 * 4096 * 512));
    let unmasked = |registers: &Registers, stored, depth_passes| {
        stencil_unit(
            &Registers {
                write_mask: 0xFF,
                ..*registers
            },
            stored,
            depth_passes,
        )
    };
    assert!(check(unmasked).unwrap_err().contains("write_mask: 15"));
}
