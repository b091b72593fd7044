//! Checks an expression's names and types, which the `cel` crate leaves to run time, and finds what it reads.
//!
//! Nothing that it accepts depends on the order of `processes`: a list made from them can be counted, searched
//! and mapped, but not indexed or compared. That is why symmetry never has to be turned off.

use std::collections::BTreeSet;

use cel::IdedExpr;
use cel::common::ast::{CallExpr, Expr, LiteralValue, operators as op};
use itertools::Itertools;

use super::syntax::{MAX_DEPTH, Mistake, Syntax, too_deep};
use super::variables::{Reading, VARIABLES};
use crate::text::{excerpt, suggestion};

const FUNCTIONS: [&str; 6] = ["all", "exists", "exists_one", "filter", "map", "size"];
const BY_POSITION: &str = "processes are anonymous, so their list has no order";

/// What an expression reads, as positions in [`VARIABLES`], and what it costs.
#[derive(Default)]
pub struct Usage {
    pub of_leader: BTreeSet<usize>,
    pub of_others: BTreeSet<usize>,
    /// The most operations of one evaluation.
    pub steps: u64,
}

#[derive(Clone)]
enum Type {
    Int,
    Bool,
    /// One of these quoted words, each with its place.
    Quoted(Vec<(usize, String)>),
    /// The value of a variable that is a word or a structure.
    Of(usize),
    Process {
        is_leader: bool,
    },
    List {
        item: Box<Type>,
        longest: u64,
        is_ordered: bool,
    },
}

impl Type {
    fn name(&self) -> String {
        match self {
            Self::Int => "a number".to_owned(),
            Self::Bool => "true or false".to_owned(),
            Self::Quoted(_) => "a word".to_owned(),
            Self::Of(variable) => format!("a `{}`", VARIABLES[*variable].name),
            Self::Process { .. } => "a process".to_owned(),
            Self::List { .. } => "a list".to_owned(),
        }
    }
}

type Typed = Result<Type, Mistake>;

/// For a system of `n` processes.
pub fn check(syntax: &Syntax, n: usize) -> Result<Usage, Mistake> {
    let processes = Type::List {
        item: Box::new(Type::Process { is_leader: false }),
        longest: n as u64,
        is_ordered: false,
    };
    let scope =
        vec![("n", Type::Int), ("leader", Type::Process { is_leader: true }), ("processes", processes)];
    let mut checker = Checker { syntax, scope, usage: Usage::default(), depth: 0, repeats: 1 };
    match checker.type_of(&syntax.written)? {
        Type::Bool => Ok(checker.usage),
        other => fail(0, format!("the expression must be true or false, but it is {}", other.name())),
    }
}

struct Checker<'a> {
    syntax: &'a Syntax,
    /// The innermost name comes last.
    scope: Vec<(&'a str, Type)>,
    usage: Usage,
    depth: u16,
    /// How often the loops around the present place may run it.
    repeats: u64,
}

fn fail<T>(offset: usize, words: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { offset, words: words.into() })
}

impl<'a> Checker<'a> {
    fn place(&self, node: &IdedExpr) -> usize {
        let start = self.syntax.places.offset_for(node.id).map_or(0, |(start, _)| start as usize);
        // The parser places a field at its dot, and a call at its bracket.
        match &node.expr {
            Expr::Select(_) => start + 1,
            Expr::Call(call) if call.func_name.starts_with(char::is_alphabetic) => {
                start.saturating_sub(call.func_name.len())
            }
            _ => start,
        }
    }

    fn spend(&mut self, steps: u64) {
        self.usage.steps = self.usage.steps.saturating_add(steps.saturating_mul(self.repeats));
    }

    fn type_of(&mut self, node: &'a IdedExpr) -> Typed {
        let at = self.place(node);
        if self.depth == MAX_DEPTH {
            return fail(at, too_deep());
        }
        self.depth += 1;
        self.spend(1);
        let found = match &node.expr {
            Expr::Literal(LiteralValue::Int(_)) => Ok(Type::Int),
            Expr::Literal(LiteralValue::Boolean(_)) => Ok(Type::Bool),
            Expr::Literal(LiteralValue::String(word)) => {
                Ok(Type::Quoted(vec![(at, word.inner().to_owned())]))
            }
            Expr::Literal(_) => fail(at, "the only values are whole numbers, true, false and quoted words"),
            Expr::Ident(name) => self.name(name, at),
            Expr::Select(select) => self.field(&select.operand, &select.field, at),
            Expr::List(list) => self.list(&list.elements, at),
            Expr::Call(call) => self.call(call, at),
            _ => fail(at, "maps and messages are not supported"),
        };
        self.depth -= 1;
        found
    }

    fn expect(&mut self, node: &'a IdedExpr, wanted: Type) -> Typed {
        match (self.type_of(node)?, &wanted) {
            (Type::Int, Type::Int) | (Type::Bool, Type::Bool) => Ok(wanted),
            (found, _) => {
                fail(self.place(node), format!("this must be {}, but it is {}", wanted.name(), found.name()))
            }
        }
    }

    fn name(&mut self, name: &str, at: usize) -> Typed {
        if let Some((_, found)) = self.scope.iter().rfind(|entry| entry.0 == name).cloned() {
            self.spend(if let Type::List { longest, .. } = found { longest } else { 0 });
            return Ok(found);
        }
        let is_word = |reading| matches!(reading, Reading::Word(words, _) if words.contains(&name));
        let hint = if VARIABLES.iter().any(|variable| variable.name == name) {
            format!("did you mean `leader.{name}`?")
        } else if VARIABLES.iter().any(|variable| is_word(variable.reading)) {
            format!("did you mean '{name}', in quotes?")
        } else if matches!(name, "round" | "current_round") {
            "states hold no clock, but --reach says in which round a state is first reached".to_owned()
        } else {
            suggestion(name, self.scope.iter().map(|entry| entry.0).chain(["true", "false"]))
        };
        fail(at, format!("there is no name {}; {hint}", excerpt(name)))
    }

    fn field(&mut self, owner: &'a IdedExpr, name: &str, at: usize) -> Typed {
        let is_leader = match self.type_of(owner)? {
            Type::Process { is_leader } => is_leader,
            other => return fail(at, format!("only a process has variables, and this is {}", other.name())),
        };
        let Some(variable) = VARIABLES.iter().position(|variable| variable.name == name) else {
            let hint = suggestion(name, VARIABLES.iter().map(|variable| variable.name));
            return fail(at, format!("a process has no variable {}; {hint}", excerpt(name)));
        };
        self.usage.of_leader.insert(variable);
        self.usage.of_others.extend((!is_leader).then_some(variable));
        Ok(match VARIABLES[variable].reading {
            Reading::Number(_) => Type::Int,
            Reading::Flag(_) => Type::Bool,
            Reading::Word(..) | Reading::Structure(_) => Type::Of(variable),
        })
    }

    fn list(&mut self, elements: &'a [IdedExpr], at: usize) -> Typed {
        let [first, rest @ ..] = elements else { return fail(at, "a list needs at least one item") };
        let mut item = self.item(first)?;
        for element in rest {
            item = common(item, self.item(element)?, self.place(element))?;
        }
        Ok(Type::List { item: item.into(), longest: elements.len() as u64, is_ordered: true })
    }

    fn item(&mut self, node: &'a IdedExpr) -> Typed {
        match self.type_of(node)? {
            Type::List { .. } => fail(self.place(node), "a list cannot hold lists"),
            item => Ok(item),
        }
    }

    /// The type of its items, the most that it has, and whether they have an order.
    fn expect_list(&mut self, node: &'a IdedExpr) -> Result<(Type, u64, bool), Mistake> {
        match self.type_of(node)? {
            Type::List { item, longest, is_ordered } => Ok((*item, longest, is_ordered)),
            other => fail(self.place(node), format!("this must be a list, but it is {}", other.name())),
        }
    }

    fn call(&mut self, call: &'a CallExpr, at: usize) -> Typed {
        let name = call.func_name.as_str();
        match (name, call.target.as_deref(), &call.args[..]) {
            (op::LOGICAL_NOT, None, [a]) => self.expect(a, Type::Bool),
            (op::NEGATE, None, [a]) => self.expect(a, Type::Int),
            (op::LOGICAL_AND | op::LOGICAL_OR, None, [a, b]) => self.both(a, b, Type::Bool),
            (op::ADD | op::SUBSTRACT | op::MULTIPLY | op::DIVIDE | op::MODULO, None, [a, b]) => {
                self.both(a, b, Type::Int)
            }
            (op::LESS | op::LESS_EQUALS | op::GREATER | op::GREATER_EQUALS, None, [a, b]) => {
                self.both(a, b, Type::Int).and(Ok(Type::Bool))
            }
            (op::EQUALS | op::NOT_EQUALS, None, [a, b]) => {
                match common(self.type_of(a)?, self.type_of(b)?, at)? {
                    Type::List { is_ordered: false, .. } => {
                        fail(at, format!("{BY_POSITION} to compare by; use `all`, `exists` or `size`"))
                    }
                    _ => Ok(Type::Bool),
                }
            }
            (op::CONDITIONAL, None, [condition, a, b]) => {
                self.expect(condition, Type::Bool)?;
                common(self.type_of(a)?, self.type_of(b)?, at)
            }
            (op::IN, None, [a, list]) => {
                common(self.type_of(a)?, self.expect_list(list)?.0, at).and(Ok(Type::Bool))
            }
            (op::INDEX, None, [list, index]) => match self.expect_list(list)? {
                (item, _, true) => self.expect(index, Type::Int).and(Ok(item)),
                _ => fail(at, format!("{BY_POSITION} to index by; use `leader`, `all` or `exists`")),
            },
            ("size", None, [list]) | ("size", Some(list), []) => self.expect_list(list).and(Ok(Type::Int)),
            ("all" | "exists" | "exists_one" | "filter" | "map", Some(list), [each, body]) => {
                self.comprehension(name, list, each, body)
            }
            ("size", ..) => fail(at, "write `size(list)`"),
            _ if FUNCTIONS.contains(&name) => fail(at, format!("write `processes.{name}(p, ...)`")),
            _ => fail(at, format!("there is no function {}; {}", excerpt(name), suggestion(name, FUNCTIONS))),
        }
    }

    fn both(&mut self, a: &'a IdedExpr, b: &'a IdedExpr, wanted: Type) -> Typed {
        self.expect(a, wanted.clone())?;
        self.expect(b, wanted)
    }

    fn comprehension(
        &mut self,
        name: &str,
        list: &'a IdedExpr,
        each: &'a IdedExpr,
        body: &'a IdedExpr,
    ) -> Typed {
        let (item, longest, is_ordered) = self.expect_list(list)?;
        let each = match &each.expr {
            Expr::Ident(own) if self.scope.iter().all(|entry| entry.0 != own) => own,
            _ => return fail(self.place(each), "this must be a name that is not yet in use, such as `p`"),
        };
        let outside = self.repeats;
        self.repeats = outside.saturating_mul(longest);
        self.scope.push((each, item.clone()));
        let result = match name {
            "map" => Type::List { item: self.item(body)?.into(), longest, is_ordered },
            "filter" => {
                self.expect(body, Type::Bool)?;
                Type::List { item: item.into(), longest, is_ordered }
            }
            _ => self.expect(body, Type::Bool)?,
        };
        self.scope.pop();
        self.repeats = outside;
        Ok(result)
    }
}

/// The type that covers both, which is also what two things need in order to be compared.
fn common(a: Type, b: Type, at: usize) -> Typed {
    use Type::*;
    match (a, b) {
        (Int, Int) => Ok(Int),
        (Bool, Bool) => Ok(Bool),
        (Of(a), Of(b)) if a == b => Ok(Of(a)),
        (Quoted(a), Quoted(b)) => Ok(Quoted([a, b].concat())),
        (Process { is_leader: a }, Process { is_leader: b }) => Ok(Process { is_leader: a && b }),
        (Of(variable), Quoted(quoted)) | (Quoted(quoted), Of(variable)) => {
            let name = VARIABLES[variable].name;
            let Reading::Word(words, _) = VARIABLES[variable].reading else {
                return fail(at, format!("a `{name}` can be compared only with another"));
            };
            match quoted.iter().find(|(_, word)| !words.contains(&word.as_str())) {
                Some((at, word)) => fail(
                    *at,
                    format!(
                        "`{name}` is never {}; {}",
                        excerpt(word),
                        suggestion(word, words.iter().copied())
                    ),
                ),
                None => Ok(Of(variable)),
            }
        }
        (List { item: a, longest: i, is_ordered: x }, List { item: b, longest: j, is_ordered: y }) => {
            Ok(List { item: common(*a, *b, at)?.into(), longest: i.max(j), is_ordered: x && y })
        }
        (a, b) => fail(at, format!("the types differ: {}", [a, b].iter().map(Type::name).join(", and "))),
    }
}
