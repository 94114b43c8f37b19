//! A dictionary of other spellings of keywords and operators, such as `mientras` for `while` and `=/=` for `!=`.
//!
//! These meanings are the first that are tried for an unknown word. Some can be found in no other way: `and` and `or`
//! stand in the same places, so parsing cannot tell them apart.

/// Words of English, German, French, Spanish, Portuguese, Italian and Dutch, and the abbreviations of assemblers.
const MEANINGS: &[(&str, &str)] = &[
    (
        "while",
        "solange, waehrend, während, tantque, tant que, mientras, enquanto, mentre, zolang, whilst, as long as",
    ),
    ("if", "wenn, falls, si, se, als, when"),
    (
        "else",
        "sonst, sinon, sino, senao, senão, altrimenti, anders, otherwise",
    ),
    ("for", "für, fuer, pour, para, per, voor"),
    ("to", "bis, hasta, até, ate, tot"),
    ("until", "bis, hasta que, jusqua, finché, totdat"),
    (
        "repeat",
        "wiederhole, répéter, repeter, repetir, repita, ripeti, herhaal",
    ),
    ("skip", "nop, noop, pass, nothing, nichts, rien, nada, niente"),
    (
        "print",
        "zeige, drucke, schreibe, ausgabe, afficher, écrire, ecrire, escribir, imprimir, mostrar, escreva, scrivi, stampa, \
               schrijf, show, display, echo, emit, put, puts, out, say, log",
    ),
    (
        "read",
        "lies, lese, eingabe, lire, leer, leia, leggi, lees, get, scan, readln, readint, read_int, ask",
    ),
    ("return", "ret, retour, retourner, devolver, retorne, ritorna"),
    (
        "proc",
        "sub, method, prozedur, funktion, fonction, procédure, funcion, función, procedimiento, funzione",
    ),
    (
        "int",
        "char, long, short, byte, unsigned, number, num, entier, entero, inteiro, intero, ganzzahl",
    ),
    ("var", "const, decl, declare, dim, variable, global, set"),
    ("and", "und, et, y, e, en, andalso, &&&"),
    ("or", "oder, ou, o, of, orelse, |||"),
    ("not", "nicht, non, no, não, nao, niet, neg"),
    (":=", "becomes, gets, <<, <<=, :-, <--, <:, =:"),
    ("==", "eq, equals, is, .eq., =?, ===, ?="),
    ("!=", "ne, neq, .ne., =/=, ><, ^=, ~=, ¬=, !==, =!, \\="),
    ("<", "lt, less, .lt., <?"),
    ("<=", "le, leq, lte, .le., =<"),
    (">", "gt, greater, .gt., >?"),
    (">=", "ge, geq, gte, .ge., =>"),
    ("+", "plus, add"),
    ("-", "minus, monus, ∸, -."),
    ("*", "mul, mult, mal, fois, por"),
    ("/", "quot, durch"),
    ("%", "rem, modulo, %%"),
];

/// The words that start a line which names other files.
pub(super) const PREAMBLE: [&str; 9] = [
    "import", "include", "use", "uses", "using", "package", "require", "library", "from",
];
pub(super) const COMMENT_WORDS: [&str; 6] = ["rem", "comment", "note", "kommentar", "commentaire", "comentario"];

pub(super) fn meanings(written: &str) -> impl Iterator<Item = &'static str> {
    MEANINGS
        .iter()
        .filter(move |(_, all)| all.split(", ").any(|it| it == written))
        .map(|&(known, _)| known)
}
