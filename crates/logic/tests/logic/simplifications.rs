use expect_test::{Expect, expect};
use while_lsp_logic::simplify;

use crate::parser::parse;

fn simplified(text: &str) -> String {
    let (mut formulas, formula) = parse(text);
    let simplified = simplify(&mut formulas, formula);
    formulas.text(simplified, &mut Default::default())
}

/// One formula to a line.
fn check(formulas: &str, expected: Expect) {
    expected.assert_eq(&formulas.lines().map(|line| simplified(line) + "\n").collect::<String>());
}

#[test]
fn like_terms_are_collected() {
    check(
        "i + 1 - 1
         2 * b + 1 - 3 < 0
         3 * v - 1 + v > 7
         0 <= i + 1 and i + 1 <= n
         5 - (x + 1) - y
         2 * (s + (i + 1)) = (i + 1) * (i + 1 + 1)
         s + (i + 1) = (i + 1) * (i + 1 + 1) / 2
         x = (q + 1) * y + (r - y) and r - y >= 0
         2 * x + 1 = 4 * y
         1 = b ^ 0 and 0 = 0 * (0 + 1) / 2
         7 / 0 + 7 / 2",
        expect![[r#"
            i
            b <= 0
            v > 2
            -1 <= i < n
            4 - x - y
            2 * s = i * i + i
            s + (i + 1) = (i + 1) * (i + 2) / 2
            x = q * y + r and r >= y
            false
            true
            7 / 0 + 3
        "#]],
    );
}

#[test]
fn parts_that_their_context_decides_are_dropped() {
    check(
        "(u < 0 => -u > 0) and (u >= 0 => u - 1 > 0)
         x > 5 and (x + 1 > 3 => y - 1 >= 0)
         (x > y => x >= x and x >= y) and (x <= y => y >= x and y >= y)
         i <= n and not (i = n)
         x > 0 => abs(x) + max(x, 0) = y
         (x > 0 ? x + 0 > 0 : y > 0)
         A[i := 1][i + 1 := 2][i] = A[0 := 3][1]
         i < j and A[i := 1][j := 2][i] = x
         A[i := 1][j := 1 + 1][i] = 1",
        expect![[r#"
            u < 0 or u > 1
            x > 5 and y > 0
            true
            i < n
            x > 0 => x + x = y
            x > 0 or y > 0
            1 = A[1]
            i < j and 1 = x
            (i = j ? 2 : 1) = 1
        "#]],
    );
}

#[test]
fn quantifiers_go_where_that_is_easy() {
    check(
        "forall u. u > v or v = 2
         forall x. x > 0 => x + y > 0
         forall x. y > 0 => x * x + 1 > 0
         exists k. k = n + 1 and k * k = m
         forall j. 0 <= j < 0 => A[j] = 0
         forall j. 0 <= j < 1 => A[j] <= m
         forall j. 0 <= j < i + 1 => A[j] <= m
         x > 0 and (forall x. x > 0 or A[x] = 0)",
        expect![[r#"
            v = 2
            y >= 0
            true
            (n + 1) * (n + 1) = m
            true
            A[0] <= m
            forall j. 0 <= j <= i => A[j] <= m
            x > 0 and (forall x'. x' > 0 or A[x'] = 0)
        "#]],
    );
}

#[test]
fn what_is_simple_stays_as_it_is_written() {
    for text in [
        "s = i * (i + 1) / 2",
        "0 <= i <= n",
        "2 * s = i * (i + 1)",
        "x = q * y + r and 0 <= r < y",
        "a * a <= n < (a + 1) * (a + 1)",
        "x > 0 => x > 5",
        "forall j. 0 <= j < i => A[j] <= m",
    ] {
        assert_eq!(simplified(text), text);
    }
}
