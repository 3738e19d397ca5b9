//! Numbers as people type and read them.

use kilnbook::text::{Lang, parse_number};
use proptest::{
    num::f64::NORMAL,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};

#[test]
fn typed_numbers_are_read_with_either_mark_and_any_grouping() {
    let typed = [
        ("12,5", 12.5),
        (" 12.5 ", 12.5),
        (",5", 0.5),
        ("1 200", 1200.0),
        ("1\u{a0}200\u{202f}300,25", 1_200_300.25),
        ("1,200.5", 1200.5),
        ("1.200,5", 1200.5),
        ("1,200", 1.2),
        ("−3", -3.0),
        ("+3", 3.0),
        ("3e-9", 3e-9),
        ("1,5Е+3", 1500.0),
    ];
    for (text, number) in typed {
        assert_eq!(parse_number(text), Some(number), "{text}");
    }
}

#[test]
fn anything_doubtful_is_no_number() {
    for text in ["", " ", ".", "-", "1,2,3", "1.2.3", "12 5", "1e", "e5", "1e999", "NaN", "inf", "5 т", "0x10", "--1"]
    {
        assert_eq!(parse_number(text), None, "{text}");
    }
}

#[test]
fn results_keep_four_digits_and_never_round_to_zero() {
    let shown = [
        (0.0, "0"),
        (0.123456, "0,1235"),
        (12.5, "12,5"),
        (9.99996, "10"),
        (539_342.4, "539\u{a0}342"),
        (-1234.56, "−1\u{a0}235"),
        (0.0001, "0,0001"),
        (3e-9, "3·10⁻⁹"),
        (4.21256e-10, "4,213·10⁻¹⁰"),
    ];
    for (number, text) in shown {
        assert_eq!(Lang::Ru.number(number), text);
        assert_eq!(Lang::En.number(number), text.replace(',', "."));
    }
}

#[test]
fn a_number_in_a_form_field_reads_back_exactly() {
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&(NORMAL, -1e7..1e7), |(extreme, everyday)| {
        for (lang, number) in [(Lang::Ru, extreme), (Lang::Ru, everyday), (Lang::En, extreme), (Lang::En, everyday)] {
            assert_eq!(parse_number(&lang.editable(number)), Some(number));
        }
        Ok(())
    });
    result.unwrap();
}
