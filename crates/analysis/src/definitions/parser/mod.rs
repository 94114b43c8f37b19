//! Parses the declarations and rules of a definition, its *items*, by recursive descent. After a mistake it goes on at
//! the next line that starts an item.

mod cursor;
mod rule_exprs;

use cursor::{Cursor, DECLARATIONS, ParseResult};
use rule_exprs::{RuleExprParser, RuleNames};

use super::items::{Item, ItemKind, Operation, PatternKind, RuleEffect, Word, WrittenRule};
use super::lexer::Class;
use super::rule_expr::RuleExpr;
use super::{Mistake, MistakeKind};
use crate::analyses::support::{Part, Sort};
use crate::dataflow::{Direction, Join};

use semantics::ir::{Operator, Precedence};

pub(super) fn parse(text: &str, mistakes: &mut Vec<Mistake>) -> Vec<Item> {
    let (mut cursor, mut items) = (Cursor::new(text), Vec::new());
    while cursor.peek(0).is_some() {
        let (first, start) = (cursor.next, cursor.range());
        let outcome = item(&mut cursor).and_then(|kind| {
            items.push(Item {
                kind,
                range: cursor.since(start),
            });
            if cursor.is_at_line_start() {
                Ok(())
            } else {
                Err(cursor.unexpected("the end of the line"))
            }
        });
        if let Err(mistake) = outcome {
            mistakes.push(mistake);
            cursor.next = cursor.next.max(first + 1);
            while !cursor.is_at_item() {
                cursor.next += 1;
            }
        }
    }
    items
}

fn item(cursor: &mut Cursor) -> ParseResult<ItemKind> {
    let (keyword, range) = (cursor.plain(0), cursor.range());
    if keyword == "[" {
        return rule(cursor).map(ItemKind::Rule);
    }
    if operator(cursor.plain(1)).is_some() {
        return operation(cursor).map(ItemKind::Operation);
    }
    if !DECLARATIONS.contains(&keyword) {
        let close = DECLARATIONS
            .iter()
            .find(|known| strsim::osa_distance(known, keyword) <= 2 && keyword.len() > 3);
        return Err(cursor.unexpected(&match close {
            Some(close) => format!("`{close}`"),
            None => "a declaration such as `direction forward`, or a rule such as `[x := a] => S`".to_owned(),
        }));
    }
    cursor.next += 1;
    Ok(match keyword {
        "analysis" => name(cursor)?,
        "direction" if cursor.eat("forward") => ItemKind::Direction(Direction::Forward),
        "direction" if cursor.eat("backward") => ItemKind::Direction(Direction::Backward),
        "direction" => return Err(cursor.expected("`forward` or `backward`")),
        "join" if cursor.eat("union") => ItemKind::Join(Join::Union),
        "join" if cursor.eat("intersection") || cursor.eat("inter") => ItemKind::Join(Join::Intersection),
        "join" => return Err(cursor.expected("`union` or `intersection`")),
        "facts" => {
            let parts = parts(cursor)?;
            ItemKind::Facts(Sort::new(&parts).ok_or_else(|| rule_exprs::too_wide(cursor.since(range)))?)
        }
        "boundary" => ItemKind::Boundary(RuleExprParser::new(cursor, RuleNames::default()).expr()?),
        "value" => value(cursor)?,
        _ => order(cursor)?,
    })
}

fn name(cursor: &mut Cursor) -> ParseResult<ItemKind> {
    if cursor.is_at_line_start() {
        return Err(cursor.expected("a name"));
    }
    let name = cursor.word("a name")?;
    if ["none", "off", "auto"].contains(&name.plain.to_lowercase().as_str()) {
        let message = format!(
            "`{}` has a meaning in the editors' settings; choose another name",
            name.plain
        );
        return Err(Mistake::new(MistakeKind::Duplicate, name.range, message));
    }
    let mut title = None;
    if let Some(quoted) = cursor.peek(0).filter(|token| token.class == Class::Text) {
        let Some(inside) = quoted.plain[1..].strip_suffix('"') else {
            return Err(Mistake::new(
                MistakeKind::Syntax,
                quoted.range,
                "this title has no closing `\"`",
            ));
        };
        title = Some(inside.trim().to_owned()).filter(|title| !title.is_empty());
        cursor.next += 1;
    }
    Ok(ItemKind::Name {
        name: name.plain.into(),
        title,
    })
}

fn parts(cursor: &mut Cursor) -> ParseResult<Vec<Part>> {
    let is_tuple = cursor.eat("(");
    let mut parts = Vec::new();
    loop {
        let part = Part::ALL
            .into_iter()
            .find(|part| cursor.plain(0) == format!("{}s", part.name()));
        parts.push(part.ok_or_else(|| cursor.expected("`variables`, `expressions` or `labels`"))?);
        cursor.next += 1;
        if !is_tuple || cursor.eat(")") {
            return Ok(parts);
        }
        cursor.expect(",")?;
    }
}

fn rule(cursor: &mut Cursor) -> ParseResult<WrittenRule> {
    let start = cursor.range();
    let mut names = RuleNames::default();
    let pattern = pattern(cursor, &mut names)?;
    cursor.expect("=>")?;
    let mut parser = RuleExprParser::new(cursor, names);
    let effect = if ["kill", "gen"].contains(&parser.cursor.plain(0)) {
        let (mut killed, mut generated) = (None, None);
        loop {
            if killed.is_none() && parser.cursor.eat("kill") {
                killed = Some(parser.expr()?);
            } else if generated.is_none() && parser.cursor.eat("gen") {
                generated = Some(parser.expr()?);
            } else {
                break;
            }
        }
        RuleEffect::KillAndGen {
            killed: killed.unwrap_or_else(|| RuleExpr::empty_set(start)),
            generated: generated.unwrap_or_else(|| RuleExpr::empty_set(start)),
        }
    } else {
        RuleEffect::Set(parser.expr()?)
    };
    Ok(WrittenRule {
        pattern,
        effect,
        range: cursor.since(start),
    })
}

fn pattern<'a>(cursor: &mut Cursor<'a>, names: &mut RuleNames<'a>) -> ParseResult<PatternKind> {
    cursor.expect("[")?;
    let kind = if cursor.plain(1) == ":=" {
        names.target = Some(names.fresh(cursor)?);
        cursor.expect(":=")?;
        names.value = Some(names.fresh(cursor)?);
        PatternKind::Assign
    } else if cursor.eat("read") {
        names.target = Some(names.fresh(cursor)?);
        PatternKind::Read
    } else if cursor.eat("print") {
        names.value = Some(names.fresh(cursor)?);
        PatternKind::Print
    } else if cursor.eat("test") {
        names.value = Some(names.fresh(cursor)?);
        PatternKind::Test
    } else if cursor.eat("skip") {
        PatternKind::Skip
    } else if cursor.eat("_") {
        PatternKind::Any
    } else {
        return Err(cursor.expected("`x := a`, `read x`, `print a`, `test b`, `skip` or `_`"));
    };
    cursor.expect("]")?;
    for (word, truth) in [("true", true), ("false", false)] {
        if kind == PatternKind::Test && cursor.eat(word) {
            return Ok(PatternKind::Edge(truth));
        }
    }
    Ok(kind)
}

/// `⊤` and `⊥` count as the words for them.
fn value_name(cursor: &mut Cursor, starts_item: bool) -> ParseResult<Word> {
    let is_name = |class, plain| class == Class::Word || ["top", "bottom"].contains(&plain);
    let token = cursor
        .peek(0)
        .filter(|it| is_name(it.class, it.plain) && (starts_item || !cursor.is_at_item()));
    let token = token.ok_or_else(|| cursor.expected("the name of a value"))?;
    cursor.next += 1;
    Ok(Word {
        text: token.plain.into(),
        range: token.range,
    })
}

/// The condition is the rest of the line, which the parser of WHILE reads later.
fn value(cursor: &mut Cursor) -> ParseResult<ItemKind> {
    let name = value_name(cursor, false)?;
    cursor.expect("when")?;
    if cursor.is_at_line_start() {
        return Err(cursor.expected("a test on `n`"));
    }
    let start = cursor.range();
    while !cursor.is_at_line_start() {
        cursor.next += 1;
    }
    let range = cursor.since(start);
    Ok(ItemKind::Value {
        name,
        condition: Word {
            text: cursor.text[range].into(),
            range,
        },
    })
}

fn order(cursor: &mut Cursor) -> ParseResult<ItemKind> {
    let mut chains = Vec::new();
    loop {
        let mut chain = vec![value_name(cursor, false)?];
        cursor.expect("<")?;
        chain.push(value_name(cursor, false)?);
        while cursor.eat("<") {
            chain.push(value_name(cursor, false)?);
        }
        chains.push(chain);
        if !cursor.eat(",") {
            return Ok(ItemKind::Order(chains));
        }
    }
}

fn operator(plain: &str) -> Option<Operator> {
    match plain {
        "=" => Some(Operator::Equal),
        "times" => Some(Operator::Multiply),
        _ => Operator::ALL
            .into_iter()
            .find(|it| it.ascii() == plain && it.precedence() >= Precedence::Comparison),
    }
}

fn operation(cursor: &mut Cursor) -> ParseResult<Operation> {
    let left = value_name(cursor, true)?;
    let operator = operator(cursor.plain(0)).ok_or_else(|| cursor.expected("an operator"))?;
    cursor.next += 1;
    let right = value_name(cursor, false)?;
    cursor.expect("=>")?;
    Ok(Operation {
        left,
        operator,
        right,
        result: value_name(cursor, false)?,
    })
}
