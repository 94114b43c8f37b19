//! Binary operators, whatever their spelling, and how tightly they bind.

use crate::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
    Power,
    Implies,
    Equivalent,
}

/// From loose to tight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Precedence {
    /// That of `b ? x : y`, and of a quantifier, whose body goes as far as it can.
    Conditional,
    Equivalence,
    Implication,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Unary,
    Power,
    /// That of a name, a number, a call, or anything in brackets.
    Atom,
}

impl Operator {
    pub const ALL: [Self; 16] = {
        use Operator::*;
        [
            Add,
            Subtract,
            Multiply,
            Divide,
            Remainder,
            Equal,
            NotEqual,
            Less,
            LessEqual,
            Greater,
            GreaterEqual,
            And,
            Or,
            Power,
            Implies,
            Equivalent,
        ]
    };

    #[inline]
    pub fn of(token: Kind) -> Option<Self> {
        Some(match token {
            Kind::Plus => Self::Add,
            Kind::Minus => Self::Subtract,
            Kind::Star => Self::Multiply,
            Kind::Divide => Self::Divide,
            Kind::Remainder => Self::Remainder,
            Kind::Equals | Kind::Equal => Self::Equal,
            Kind::NotEqual | Kind::DivideBecomes => Self::NotEqual,
            Kind::Less => Self::Less,
            Kind::LessEqual => Self::LessEqual,
            Kind::Greater => Self::Greater,
            Kind::GreaterEqual => Self::GreaterEqual,
            Kind::And | Kind::Ampersand => Self::And,
            Kind::Or => Self::Or,
            Kind::Power => Self::Power,
            Kind::Implies => Self::Implies,
            Kind::Equivalent => Self::Equivalent,
            _ => return None,
        })
    }

    #[inline]
    pub fn precedence(self) -> Precedence {
        match self {
            Self::Equivalent => Precedence::Equivalence,
            Self::Implies => Precedence::Implication,
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Add | Self::Subtract => Precedence::Sum,
            Self::Multiply | Self::Divide | Self::Remainder => Precedence::Product,
            Self::Power => Precedence::Power,
            _ => Precedence::Comparison,
        }
    }

    /// Whether `a ^ b ^ c` is `a ^ (b ^ c)`.
    pub fn groups_to_the_right(self) -> bool {
        matches!(self, Self::Power | Self::Implies | Self::Equivalent)
    }

    /// How tightly the left operand has to bind, to need no parentheses.
    pub fn left_precedence(self) -> Precedence {
        if self.groups_to_the_right() {
            self.precedence().tighter()
        } else {
            self.precedence()
        }
    }

    /// How tightly the right operand has to bind, to need no parentheses.
    pub fn right_precedence(self) -> Precedence {
        match self {
            // `2 ^ -1`
            Self::Power => Precedence::Unary,
            _ if self.groups_to_the_right() => self.precedence(),
            _ => self.precedence().tighter(),
        }
    }

    pub fn is_arithmetic(self) -> bool {
        self.precedence() >= Precedence::Sum
    }

    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// The comparison that holds where this one does not. Any other operator stays as it is.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
            other => other,
        }
    }

    /// How facts write the operator.
    pub fn ascii(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::And => "&&",
            Self::Or => "||",
            Self::Power => "^",
            Self::Implies => "=>",
            Self::Equivalent => "<=>",
        }
    }
}

impl Precedence {
    pub fn tighter(self) -> Self {
        match self {
            Self::Conditional => Self::Equivalence,
            Self::Equivalence => Self::Implication,
            Self::Implication => Self::Or,
            Self::Or => Self::And,
            Self::And => Self::Not,
            Self::Not => Self::Comparison,
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Unary,
            Self::Unary => Self::Power,
            Self::Power | Self::Atom => Self::Atom,
        }
    }
}
