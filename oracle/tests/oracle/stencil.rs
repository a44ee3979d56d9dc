//! Literal answers for one sample, worked out from §17.3.3 and §17.4.2.

use stencilcheck_oracle::stencil::{Bits, FaceState, Func, Op, Outcome, masked_write};

pub fn bits(count: u8) -> Bits {
    Bits::new(count).unwrap()
}

pub fn face(
    func: Func,
    reference: i32,
    value_mask: u32,
    ops: [Op; 3],
    write_mask: u32,
) -> FaceState {
    let mut face = FaceState::default();
    (face.func, face.reference, face.value_mask) = (func, reference, value_mask);
    [face.sfail, face.dpfail, face.dppass] = ops;
    face.write_mask = write_mask;
    face
}

#[test]
fn a_buffer_has_0_to_16_bits() {
    let counts = [0, 1, 4, 8, 16];
    assert_eq!(
        counts.map(|count| bits(count).max_value()),
        [0, 1, 15, 255, 65535]
    );
    assert_eq!(counts.map(|count| bits(count).count()), counts);
    assert_eq!([Bits::NONE, Bits::EIGHT], [bits(0), bits(8)]);
    assert_eq!(Bits::new(17), None);
}

#[test]
fn a_reference_is_clamped_and_a_clear_value_is_masked() {
    let values = [i32::MIN, -1, 0, 77, 255, 256, 421, i32::MAX];
    assert_eq!(
        values.map(|value| Bits::EIGHT.clamp_reference(value)),
        [0, 0, 0, 77, 255, 255, 255, 255]
    );
    assert_eq!(
        values.map(|value| Bits::EIGHT.truncate(value as u32)),
        [0, 255, 0, 77, 255, 0, 165, 255]
    );
    assert_eq!(bits(16).clamp_reference(65536), 65535);
    assert_eq!(bits(16).truncate(0x1_2345), 0x2345);
}

#[test]
fn comparisons_are_unsigned_with_the_reference_on_the_left() {
    let table = [
        (0x0200, Func::Never, [false, false, false]),
        (0x0201, Func::Less, [false, false, true]),
        (0x0202, Func::Equal, [false, true, false]),
        (0x0203, Func::Lequal, [false, true, true]),
        (0x0204, Func::Greater, [true, false, false]),
        (0x0205, Func::Notequal, [true, false, true]),
        (0x0206, Func::Gequal, [true, true, false]),
        (0x0207, Func::Always, [true, true, true]),
    ];
    for (value, func, passes) in table {
        assert_eq!(Func::from_gl(value), Some(func));
        assert_eq!(
            [4, 5, 0x8000].map(|stored| func.passes(5, stored)),
            passes,
            "{func:?}"
        );
    }
    assert_eq!(Func::ALL, table.map(|(_, func, _)| func));
    assert_eq!([0, 0x01FF, 0x0208].map(Func::from_gl), [None; 3]);
}

#[test]
fn operations_at_the_ends_and_the_middle_of_eight_bits() {
    let table = [
        (0x1E00, Op::Keep, [0, 1, 127, 254, 255]),
        (0x0000, Op::Zero, [0; 5]),
        (0x1E01, Op::Replace, [42; 5]),
        (0x1E02, Op::Incr, [1, 2, 128, 255, 255]),
        (0x1E03, Op::Decr, [0, 0, 126, 253, 254]),
        (0x150A, Op::Invert, [255, 254, 128, 1, 0]),
        (0x8507, Op::IncrWrap, [1, 2, 128, 255, 0]),
        (0x8508, Op::DecrWrap, [255, 0, 126, 253, 254]),
    ];
    for (value, op, results) in table {
        assert_eq!(Op::from_gl(value), Some(op));
        assert_eq!(
            [0, 1, 127, 254, 255].map(|stored| op.apply(Bits::EIGHT, stored, 42)),
            results,
            "{op:?}"
        );
    }
    assert_eq!(Op::ALL, table.map(|(_, op, _)| op));
    assert_eq!([1, 0x1E04, 0x8509].map(Op::from_gl), [None; 3]);
}

#[test]
fn operations_on_the_largest_value_of_other_depths() {
    let results = |count, stored| Op::ALL.map(|op| op.apply(bits(count), stored, 300));
    assert_eq!(results(1, 1), [1, 0, 1, 1, 0, 0, 0, 0]);
    assert_eq!(results(4, 15), [15, 0, 15, 15, 14, 0, 0, 14]);
    assert_eq!(
        results(16, 65535),
        [65535, 0, 300, 65535, 65534, 0, 0, 65534]
    );
}

#[test]
fn a_write_mask_picks_each_bit() {
    assert_eq!(
        masked_write(0b1100_1100, 0b1010_1010, 0b0000_1111),
        0b1100_1010
    );
}

#[test]
fn the_initial_state_passes_and_keeps() {
    assert_eq!(
        FaceState::default(),
        face(Func::Always, 0, u32::MAX, [Op::Keep; 3], u32::MAX)
    );
}

#[test]
fn the_reference_is_clamped_before_both_sides_are_masked() {
    let equal = |reference, mask, stored| {
        face(Func::Equal, reference, mask, [Op::Keep; 3], 0).test(Bits::EIGHT, stored)
    };
    assert!(equal(256, 0x0F, 0x3F));
    assert!(!equal(256, 0x0F, 0x30));
    assert!(equal(-1, 0xFF, 0));
    assert!(equal(0xA5, 0xF0, 0xAC));
    assert!(equal(1, 0xFF00, 2));
}

#[test]
fn each_outcome_runs_its_own_operation() {
    let face = face(Func::Less, 10, 0xFF, [Op::Invert, Op::Decr, Op::Incr], 0xFF);
    assert_eq!(
        face.process(Bits::EIGHT, 10, true),
        (Outcome::StencilFail, 245)
    );
    assert_eq!(
        face.process(Bits::EIGHT, 10, false),
        (Outcome::StencilFail, 245)
    );
    assert_eq!(
        face.process(Bits::EIGHT, 11, false),
        (Outcome::DepthFail, 10)
    );
    assert_eq!(
        face.process(Bits::EIGHT, 11, true),
        (Outcome::DepthPass, 12)
    );
}

#[test]
fn an_operation_sees_the_whole_value_and_the_whole_reference() {
    let result = |op, stored| {
        face(Func::Always, 0xA6, 0x01, [op; 3], 0x0F)
            .process(Bits::EIGHT, stored, true)
            .1
    };
    assert_eq!(result(Op::Incr, 0x1F), 0x10);
    assert_eq!(result(Op::Incr, 0xFF), 0xFF);
    assert_eq!(result(Op::Decr, 0x10), 0x1F);
    assert_eq!(result(Op::Replace, 0x50), 0x56);
}
