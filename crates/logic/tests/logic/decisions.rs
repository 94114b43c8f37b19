//! What the built-in procedure decides, by kinds of formula.

use base::limits;
use expect_test::expect;
use itertools::Itertools;
use while_lsp_logic::{Decision, Formulas, Value, decide, simplify, smtlib};

use crate::parser::parse;

pub fn describe(formulas: &Formulas, decision: &Decision) -> String {
    let model = match decision {
        Decision::Valid => return "valid".to_owned(),
        Decision::Invalid(model) => model,
        Decision::Unknown(cause) => return format!("unknown because of {cause}"),
    };
    let values = model
        .iter()
        .map(|(symbol, value)| match (&formulas[symbol].name, value) {
            (name, Value::Integer(number)) => format!("{name} = {number}"),
            (name, Value::Truth(truth)) => format!("{name} = {truth}"),
            (name, Value::Array(array)) => format!("{name} = {:?} else {}", array.cells, array.default),
        });
    values
        .chain(model.uses_undefined.then(|| "undefined".to_owned()))
        .join(", ")
}

fn verdict(text: &str) -> String {
    let (mut formulas, goal) = parse(text);
    let decision = decide(&mut formulas, goal);
    describe(&formulas, &decision)
}

/// One goal to a line.
#[track_caller]
fn assert_valid(functions: &str, goals: &str) {
    let verdicts = goals
        .trim()
        .lines()
        .map(|goal| (goal.trim(), verdict(&format!("{functions} {goal}"))));
    let failures = verdicts.filter(|(_, verdict)| verdict != "valid").collect_vec();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn linear_arithmetic() {
    assert_valid(
        "",
        "x < y => x + 1 <= y
         x = 2 * a and x = 2 * b + 1 => false
         3 * x + 6 * y = z + 1 and z = 9 * w => false
         27 <= 11 * x + 13 * y <= 45 and -10 <= 7 * x - 9 * y <= 4 => false
         1 <= 3 * x - 3 * y + z <= 2 => z != 0
         abs(x - y) = max(x, y) - min(x, y)
         x > 100000000000000000000000 => 2 * x > 200000000000000000000001",
    );
}

#[test]
fn division() {
    assert_valid(
        "",
        "lo < hi and lo >= 0 => lo <= (lo + hi) / 2 < hi
         x < 0 => x % 2 <= 0 and 2 * (x / 2) >= x
         x % 2 = 0 and y % 2 = 0 => (x + y) % 2 = 0
         x % 6 = 0 => x % 3 = 0
         x >= 0 and x = q * y + r and 0 <= r < y => q = x / y and r = x % y
         x >= 0 and y > 0 => 0 <= x / y <= x
         x >= y > 0 => (x - y) % y = x % y
         y != 0 => x * y / y = x and x * y % y = 0
         x > 0 and y > 1 => x / y < x
         0 <= x <= z and y > 0 => x / y <= z / y
         a % d = 0 and b % d = 0 and d > 0 => (a - b) % d = 0
         x = y => x / 0 = y / 0",
    );
}

#[test]
fn polynomials() {
    assert_valid(
        "",
        "4 * s = i * i * (i + 1) * (i + 1) => 4 * (s + (i + 1) ^ 3) = (i + 1) ^ 2 * (i + 2) ^ 2
         s = i * (i + 1) / 2 => s + i + 1 = (i + 1) * (i + 2) / 2
         s = i * (i + 1) / 2 => 2 * s = i * (i + 1)
         i >= 0 and s = i * (i + 1) * (2 * i + 1) / 6 => s + (i + 1) ^ 2 = (i + 1) * (i + 2) * (2 * i + 3) / 6
         i <= n and i >= n and s = i * i * i => s = n ^ 3
         z + x * y = a * b and y > 0 and y % 2 != 0 => z + x + 2 * x * (y / 2) = a * b
         x * x + y * y >= 2 * x * y
         x * x >= x
         (x - y + 3) ^ 2 >= 0
         x * y = 0 => x = 0 or y = 0
         0 <= a < b => a * a < b * b
         0 <= a < b => a ^ 3 < b ^ 3
         a >= 0 and b >= 0 and a * a <= n < b * b => a < b
         a >= 0 and b >= 0 and a * a <= n < (a + 1) ^ 2 and b * b <= n < (b + 1) ^ 2 => a = b
         0 <= i < n and 0 <= j < m => 0 <= i * m + j < n * m
         x * x != 2
         x * y = 1 => x = y",
    );
}

#[test]
fn powers() {
    assert_valid(
        "",
        "i >= 0 and r = b ^ i => r * b = b ^ (i + 1)
         i >= 0 => 2 ^ i > 0
         0 ^ 0 = 1
         i >= 0 and s = 2 ^ i - 1 => s + 2 ^ i = 2 ^ (i + 1) - 1
         n > 0 and n % 2 = 0 and r * x ^ n = a ^ b => r * (x * x) ^ (n / 2) = a ^ b
         n > 0 and n % 2 = 1 and r * x ^ n = a ^ b => r * x * (x * x) ^ (n / 2) = a ^ b
         n > 0 and n % 2 = 0 and y = x * x => y ^ (n / 2) = x ^ n
         m >= 0 and n >= 0 => b ^ (m + n) = b ^ m * b ^ n
         0 <= m <= n => 2 ^ m <= 2 ^ n
         n >= 0 => 2 ^ n * 3 ^ n = 6 ^ n
         n = 10 => 2 ^ n = 1024",
    );
}

#[test]
fn arrays() {
    assert_valid(
        "",
        "i = j => A[i] = A[j]
         A[i := A[j]][j := A[i]][i] = A[j]
         A[i := A[i]] = A
         (forall j. 0 <= j < i => A[j] <= m) and A[i] > m => forall j. 0 <= j <= i => A[j] <= A[i]
         (forall j. 0 <= j < n => A[j] = B[n - 1 - j]) => forall j. 0 <= j < n => B[j] = A[n - 1 - j]
         (forall j. 0 <= j < n => A[j] <= A[j + 1]) and n > 3 => A[0] <= A[3]
         (forall j, k. 0 <= j <= k < n => A[j] <= A[k]) and 0 <= c < n and A[c] < v => forall j. 0 <= j <= c => A[j] < v
         (exists j. 0 <= j < i and A[j] = m) => exists j. 0 <= j <= i and A[j] = m
         n > 0 => exists j. 0 <= j < n and A[j] = A[0]
         (forall j. 0 <= j < n => exists k. 0 <= k < n and A[j] = B[k]) and n > 0 => exists k. B[k] = A[0]",
    );
}

#[test]
fn quantifiers_over_arithmetic() {
    assert_valid(
        "",
        "n % 2 = 0 <=> (exists k. n = 2 * k)
         (exists k. n = 2 * k) => exists k. n + 2 = 2 * k
         (forall u. u > v or v = 2) => v = 2
         forall x. exists y. y > x
         (exists k. a = k * d) and (exists k. b = k * d) => exists k. a - b = k * d
         (forall d. 2 <= d < i => n % d != 0) and n % i != 0 => forall d. 2 <= d <= i => n % d != 0
         (forall d. 2 <= d < n => n % d != 0) and n > 2 => n % 2 != 0
         s = i * i => exists k. s + 2 * i + 1 = k * k",
    );
}

const FUNCTIONS: &str = "
    fun fact(n) := n <= 0 ? 1 : n * fact(n - 1);
    fun fib(n) if n >= 0 := n < 2 ? n : fib(n - 1) + fib(n - 2);
    fun gcd(u, w) := w <= 0 ? u : gcd(w, u % w);
    fun total(A, n) := n <= 0 ? 0 : total(A, n - 1) + A[n - 1];
    fun isSorted(A, n) := forall j, k. 0 <= j < k < n => A[j] <= A[k];
    fun endless(n) if false := endless(n) + 1;";

#[test]
fn functions() {
    assert_valid(
        FUNCTIONS,
        "i >= 0 and f = fact(i) => f * (i + 1) = fact(i + 1)
         fact(5) = 120
         fib(20) = 6765
         i >= 0 and a = fib(i) and b = fib(i + 1) => a + b = fib(i + 2)
         y > 0 and gcd(x, y) = gcd(a, b) => gcd(y, x % y) = gcd(a, b)
         i >= 0 and s = total(A, i) => s + A[i] = total(A, i + 1)
         isSorted(A, n) and n > 0 and A[n - 1] <= v => isSorted(A[n := v], n + 1)",
    );
}

#[test]
fn counterexamples_are_small() {
    let goals = [
        "i != 5 and i < n => i + 2 != 5",
        "x > 1 => x + 1 > 3",
        "x < 0 => 2 * (x / 2) <= x",
        "x != 123456789012345678901234567890",
        "x > 1 and y > 1 => x * y != 391",
        "i > 0 and 6 * s = i * (i + 1) * (2 * i + 1) => s = i",
        "A[i := 1][j := 2][i] = 1",
        "n > 2 and (forall j. 0 < j < n => A[j - 1] < A[j]) => A[0] > 0",
        "forall k. k = x",
        "exists k. n = 3 * k",
        "(forall j. A[j] > 0) => x > 0",
        "n >= 0 => 2 ^ n >= n * n",
        "f = fact(i) and i >= 0 => f * i = fact(i + 1) or i < 3",
        "fib(n) < 2 * n + 1",
    ];
    expect![[r#"
        n = 4, i = 3
        x = 2
        x = -1
        x = 123456789012345678901234567890
        x = 23, y = 17
        i = 2, s = 5
        A = {} else 0, j = 0, i = 0
        n = 3, A = {0: -1, 2: 1} else 0
        x = 0
        n = 1
        A = {} else 1, x = 0
        n = 3
        f = 6, i = 3
        n = 8"#]]
    .assert_eq(&goals.map(|goal| verdict(&format!("{FUNCTIONS} {goal}"))).join("\n"));
}

#[test]
fn nothing_is_proved_from_what_is_undefined() {
    let goals = [
        "x / y * y = x",
        "x / y * y + x % y = x",
        "2 ^ n > 0",
        "x / 0 = 0",
        "endless(x) > 0 => false",
        "n < 0 => fib(n) = n",
    ];
    expect![[r#"
        x = 1, y = 2
        x = 1, y = 0, undefined
        n = -1, undefined
        unknown because of a gap in the built-in method
        unknown because of a gap in the built-in method
        unknown because of a gap in the built-in method"#]]
    .assert_eq(&goals.map(|goal| verdict(&format!("{FUNCTIONS} {goal}"))).join("\n"));
}

#[test]
fn limits_are_named() {
    let wide = (0..100).map(|_| format!("({})", ["x"; 110].join(" + "))).join(" + ");
    let goals = [
        format!("{wide} > 0"),
        format!("{} > 0", ["x"; 600].join(" + ")),
        "x > 0 and y > 0 and z > 0 => x ^ 3 + y ^ 3 != z ^ 3".to_owned(),
        format!("{FUNCTIONS} total(A, n) = total(A[-1 := 0], n)"),
    ];
    expect![[r#"
        unknown because of the limit of 20,000 operators in a formula
        unknown because of the limit of 500 operators inside one another
        unknown because of the limit of 2,000,000 steps for a formula
        unknown because of the limit of 12 rounds of instances and unfoldings"#]]
    .assert_eq(&goals.map(|goal| verdict(&goal)).join("\n"));
}

#[test]
fn the_deepest_formulas_fit_a_small_stack() {
    let deep = ["x"; limits::FORMULA_DEPTH - 10].join(" + ");
    let goals = [
        format!("{deep} >= x => x >= 0"),
        format!("{}x > 0", "y > 0 => ".repeat(limits::FORMULA_DEPTH - 10)),
        format!("{}x > 0", "forall y. y > x => ".repeat(limits::FORMULA_DEPTH / 2 - 10)),
        format!("fun f(x) := x <= 0 ? 0 : f(x - 1) + {deep}; f(100000) = y"),
    ];
    let with_stack = |bytes| std::thread::Builder::new().stack_size(bytes);
    let parsed = with_stack(limits::STACK_BYTES).spawn(move || goals.map(|goal| parse(&goal)));
    let goals = parsed.unwrap().join().unwrap();
    let verdicts = with_stack(2 << 20).spawn(move || {
        goals.map(|(mut formulas, goal)| {
            simplify(&mut formulas, goal);
            smtlib::script(&formulas, goal);
            decide(&mut formulas, goal) == Decision::Valid
        })
    });
    assert_eq!(verdicts.unwrap().join().unwrap(), [true, false, false, false]);
}
