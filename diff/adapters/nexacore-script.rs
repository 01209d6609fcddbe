//! Serves the `nexacore-script` crate over adapter protocol 1 (docs/adapters.md).
//!
//! It uses the embedding API of manual chapter 34 and the standard library, nothing else. Scripts
//! run on the main thread and no panic is caught: what would kill a host kills this process.
//!
//! The adapter claims `compat` only. A request for another profile runs all the same, which is how
//! the distance to `v1` is measured.

use std::cell::RefCell;
use std::io::{self, BufRead, Write};
use std::rc::Rc;
use std::time::Instant;

use json::{Json, object};
use nexacore_script::interp::{
    Capability, Clock, EffectHandler, Grants, HostValue, Interpreter, Limit, Limits, RuntimeError,
    Value,
};
use nexacore_script::lexer::{LexErrorKind, tokenize};
use nexacore_script::parser::{ParseError, parse};

type Fields = Vec<(&'static str, Json)>;

fn main() -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    for line in io::stdin().lock().split(b'\n') {
        let request = String::from_utf8(line?).ok().and_then(|text| json::parse(&text));
        let mut reply = String::new();
        answer(&request.unwrap_or(Json::Null)).write(&mut reply);
        reply.push('\n');
        stdout.write_all(reply.as_bytes())?;
        stdout.flush()?;
    }
    Ok(())
}

fn answer(request: &Json) -> Json {
    let mut reply = vec![("id", request.get("id").clone())];
    match (request.get("op").text(), request.get("source").text()) {
        (Some("hello"), _) => return hello(),
        (Some("run"), Some(source)) => reply.extend(run(source, request)),
        _ => reply.push(("bad_request", "expected `hello`, or `run` with a source".into())),
    }
    object(reply)
}

fn hello() -> Json {
    object(vec![
        ("protocol", Json::Int(1)),
        ("name", "nexacore-script".into()),
        // The crate does not export its version, so whoever builds this file may state it.
        ("version", option_env!("NEXACORE_SCRIPT_VERSION").unwrap_or("unknown").into()),
        ("profiles", strings(&["compat"])),
        ("features", strings(&["effects", "steps", "memory", "depth", "deadline"])),
    ])
}

fn run(source: &str, request: &Json) -> Fields {
    let program = match parse(source) {
        Ok(program) => program,
        Err(error) => {
            return vec![
                ("output", Json::List(vec![])),
                ("effects", Json::List(vec![])),
                ("error", load_error(source, &error)),
            ];
        }
    };

    let effects = Rc::new(RefCell::new(Vec::new()));
    let host = ScriptedHost { entries: request.get("host").items().to_vec(), log: effects.clone() };
    let mut interpreter = Interpreter::new()
        .with_limits(limits(request.get("limits")))
        .with_capabilities(Grants::from_caps(
            request.get("grants").items().iter().map(grant).collect(),
        ))
        .with_effect_handler(Box::new(host))
        .with_clock(Rc::new(RunClock(Instant::now())));
    interpreter.load(&program);

    // The result is dropped here, before live bytes are read.
    let mut reply = match interpreter.run_main() {
        Ok(value) => {
            vec![("value", value.display().as_str().into()), ("value_kind", kind(&value).into())]
        }
        Err(error) => {
            vec![("error", error_json("run", run_kind(&error), &error.to_string(), 0, 0))]
        }
    };
    reply.extend([
        ("output", strings(interpreter.output())),
        ("effects", strings(&effects.borrow())),
        ("steps", Json::Int(interpreter.steps().into())),
        ("live_bytes", Json::Int(interpreter.live_bytes() as i128)),
    ]);
    reply
}

fn limits(limits: &Json) -> Limits {
    let limit = |name| limits.get(name).int().and_then(|n| u64::try_from(n).ok());
    let size = |name| limit(name).map(|n| usize::try_from(n).unwrap_or(usize::MAX));
    Limits {
        max_steps: limit("steps"),
        max_alloc_bytes: size("memory"),
        deadline_micros: limit("deadline_ms").map(|ms| ms.saturating_mul(1000)),
        max_call_depth: size("depth"),
    }
}

/// The API has string scopes only, so a port is passed in decimal.
fn grant(grant: &Json) -> Capability {
    let name = grant.get("name").text().unwrap_or_default();
    match grant.get("scope") {
        Json::Text(scope) => Capability::scoped(name, scope),
        Json::Int(port) => Capability::scoped(name, port.to_string()),
        _ => Capability::any(name),
    }
}

/// The deadline is absolute, so each run gets a clock that starts at zero.
struct RunClock(Instant);

impl Clock for RunClock {
    fn now_micros(&self) -> u64 {
        u64::try_from(self.0.elapsed().as_micros()).unwrap_or(u64::MAX)
    }
}

/// Answers effects from the request's `host` entries, and logs each call that passed the gate.
struct ScriptedHost {
    entries: Vec<Json>,
    log: Rc<RefCell<Vec<String>>>,
}

impl ScriptedHost {
    fn entry(&self, namespace: &str, function: &str) -> Option<&Json> {
        let call = format!("{namespace}::{function}");
        self.entries.iter().find(|entry| entry.get("call").text() == Some(&call))
    }
}

impl EffectHandler for ScriptedHost {
    fn required_capability(&self, namespace: &str, function: &str) -> Option<String> {
        self.entry(namespace, function)?.get("needs").text().map(String::from)
    }

    fn perform(
        &mut self,
        namespace: &str,
        function: &str,
        args: &[Value],
    ) -> Result<HostValue, RuntimeError> {
        let shown: Vec<String> = args.iter().map(Value::display).collect();
        self.log.borrow_mut().push(format!("{namespace}::{function}({})", shown.join(", ")));

        let entry = self.entry(namespace, function).expect("performed an effect never offered");
        if let Some(message) = entry.get("fails").text() {
            return Err(RuntimeError::Msg(message.into()));
        }
        Ok(match entry.get("returns") {
            Json::Text(text) => HostValue::Str(text.clone()),
            Json::Bool(flag) => HostValue::Bool(*flag),
            Json::Int(n) => HostValue::Int(*n as i64),
            _ => HostValue::Unit,
        })
    }
}

fn kind(value: &Value) -> &'static str {
    match value {
        Value::Unit => "Unit",
        Value::Bool(_) => "Bool",
        Value::Int(_) => "Int",
        Value::Float(_) => "Float",
        Value::Str(..) => "String",
        Value::List(..) => "List",
        Value::Struct { .. } => "Struct",
        Value::Enum { .. } => "Enum",
    }
}

/// `parse` wraps a lex error and loses its kind; the lexer alone still tells it.
fn load_error(source: &str, error: &ParseError) -> Json {
    let (phase, kind) = match tokenize(source) {
        Ok(_) => ("parse", "E_PARSE"),
        Err(cause) => ("lex", lex_kind(&cause.kind)),
    };
    error_json(phase, kind, &error.message, error.line, error.col)
}

fn lex_kind(kind: &LexErrorKind) -> &'static str {
    match kind {
        LexErrorKind::UnexpectedChar(_) => "UnexpectedChar",
        LexErrorKind::UnterminatedString => "UnterminatedString",
        LexErrorKind::UnterminatedBlockComment => "UnterminatedBlockComment",
        LexErrorKind::InvalidEscape(_) => "InvalidEscape",
        LexErrorKind::InvalidNumber => "InvalidNumber",
        LexErrorKind::InvalidLabel => "InvalidLabel",
    }
}

fn run_kind(error: &RuntimeError) -> &'static str {
    match error {
        RuntimeError::Undefined(_) => "Undefined",
        RuntimeError::Type(_) => "Type",
        RuntimeError::NotCallable(_) => "NotCallable",
        RuntimeError::Arity { .. } => "Arity",
        RuntimeError::Arithmetic(_) => "Arithmetic",
        RuntimeError::IndexOutOfBounds => "IndexOutOfBounds",
        RuntimeError::NoField(_) => "NoField",
        RuntimeError::NoMethod(_) => "NoMethod",
        RuntimeError::NonExhaustiveMatch => "NonExhaustiveMatch",
        RuntimeError::NotBool(_) => "NotBool",
        RuntimeError::LimitExceeded(Limit::Steps) => "LimitExceeded(Steps)",
        RuntimeError::LimitExceeded(Limit::Memory) => "LimitExceeded(Memory)",
        RuntimeError::LimitExceeded(Limit::Time) => "LimitExceeded(Time)",
        RuntimeError::LimitExceeded(Limit::CallDepth) => "LimitExceeded(CallDepth)",
        RuntimeError::CapabilityDenied(_) => "CapabilityDenied",
        RuntimeError::Msg(_) => "Other",
    }
}

fn error_json(phase: &str, kind: &str, message: &str, line: u32, column: u32) -> Json {
    object(vec![
        ("phase", phase.into()),
        ("kind", kind.into()),
        ("message", message.into()),
        ("line", Json::Int(line.into())),
        ("column", Json::Int(column.into())),
    ])
}

fn strings(items: &[impl AsRef<str>]) -> Json {
    Json::List(items.iter().map(|item| item.as_ref().into()).collect())
}

/// As much JSON as the protocol needs. The crate's own is a subject of the tests, so it is not used.
mod json {
    use std::fmt::Write;

    /// Requests are shallow; a deeper one must not pass for a stack overflow of the crate.
    const MAX_DEPTH: usize = 64;

    #[derive(Clone)]
    pub enum Json {
        Null,
        Bool(bool),
        Int(i128),
        Text(String),
        List(Vec<Json>),
        Object(Vec<(String, Json)>),
    }

    pub fn object(fields: Vec<(&str, Json)>) -> Json {
        Json::Object(fields.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    impl From<&str> for Json {
        fn from(text: &str) -> Json {
            Json::Text(text.into())
        }
    }

    impl Json {
        /// A field's value, or null.
        pub fn get(&self, key: &str) -> &Json {
            let Json::Object(fields) = self else { return &Json::Null };
            fields.iter().find(|field| field.0 == key).map_or(&Json::Null, |field| &field.1)
        }

        pub fn text(&self) -> Option<&str> {
            if let Json::Text(text) = self { Some(text) } else { None }
        }

        pub fn int(&self) -> Option<i128> {
            if let Json::Int(n) = self { Some(*n) } else { None }
        }

        pub fn items(&self) -> &[Json] {
            if let Json::List(items) = self { items } else { &[] }
        }

        pub fn write(&self, out: &mut String) {
            match self {
                Json::Null => out.push_str("null"),
                Json::Bool(flag) => out.push_str(&flag.to_string()),
                Json::Int(n) => out.push_str(&n.to_string()),
                Json::Text(text) => write_text(text, out),
                Json::List(items) => write_all(items, '[', ']', out, Json::write),
                Json::Object(fields) => write_all(fields, '{', '}', out, |(key, value), out| {
                    write_text(key, out);
                    out.push(':');
                    value.write(out);
                }),
            }
        }
    }

    fn write_all<T>(
        items: &[T],
        open: char,
        close: char,
        out: &mut String,
        f: fn(&T, &mut String),
    ) {
        out.push(open);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                out.push(',');
            }
            f(item, out);
        }
        out.push(close);
    }

    fn write_text(text: &str, out: &mut String) {
        out.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                '\0'..='\x1f' => write!(out, "\\u{:04x}", c as u32).unwrap(),
                _ => out.push(c),
            }
        }
        out.push('"');
    }

    pub fn parse(text: &str) -> Option<Json> {
        let mut reader = Reader { rest: text };
        let value = reader.value(0)?;
        reader.rest.trim().is_empty().then_some(value)
    }

    struct Reader<'a> {
        rest: &'a str,
    }

    impl<'a> Reader<'a> {
        fn accept(&mut self, word: &str) -> bool {
            let after = self.rest.trim_start().strip_prefix(word);
            self.rest = after.unwrap_or(self.rest);
            after.is_some()
        }

        fn take(&mut self, length: usize) -> Option<&'a str> {
            let (taken, rest) = self.rest.split_at_checked(length)?;
            self.rest = rest;
            Some(taken)
        }

        fn value(&mut self, depth: usize) -> Option<Json> {
            if depth > MAX_DEPTH {
                None
            } else if self.accept("\"") {
                self.text().map(Json::Text)
            } else if self.accept("[") {
                self.until("]", |reader| reader.value(depth + 1)).map(Json::List)
            } else if self.accept("{") {
                self.until("}", |reader| reader.field(depth + 1)).map(Json::Object)
            } else if self.accept("true") {
                Some(Json::Bool(true))
            } else if self.accept("false") {
                Some(Json::Bool(false))
            } else if self.accept("null") {
                Some(Json::Null)
            } else {
                self.number()
            }
        }

        fn until<T>(
            &mut self,
            close: &str,
            item: impl Fn(&mut Self) -> Option<T>,
        ) -> Option<Vec<T>> {
            let mut items = Vec::new();
            while !self.accept(close) {
                if !items.is_empty() && !self.accept(",") {
                    return None;
                }
                items.push(item(self)?);
            }
            Some(items)
        }

        fn field(&mut self, depth: usize) -> Option<(String, Json)> {
            self.accept("\"").then_some(())?;
            let key = self.text()?;
            self.accept(":").then_some(())?;
            Some((key, self.value(depth)?))
        }

        /// No field that we read holds a fraction, so one is skipped as null.
        fn number(&mut self) -> Option<Json> {
            self.rest = self.rest.trim_start();
            let after = self.rest.trim_start_matches(|c| "+-.eE0123456789".contains(c));
            let digits = self.take(self.rest.len() - after.len())?;
            digits.parse().map(Json::Int).or(digits.parse::<f64>().map(|_| Json::Null)).ok()
        }

        fn text(&mut self) -> Option<String> {
            let mut text = String::new();
            loop {
                text.push_str(self.take(self.rest.find(['"', '\\'])?)?);
                if self.take(1)? == "\"" {
                    return Some(text);
                }
                text.push(self.escape()?);
            }
        }

        fn escape(&mut self) -> Option<char> {
            match self.take(1)? {
                "b" => Some('\x08'),
                "f" => Some('\x0c'),
                "n" => Some('\n'),
                "r" => Some('\r'),
                "t" => Some('\t'),
                "u" => self.unicode_escape(),
                same @ ("\"" | "\\" | "/") => same.chars().next(),
                _ => None,
            }
        }

        fn unicode_escape(&mut self) -> Option<char> {
            let mut units = vec![u16::from_str_radix(self.take(4)?, 16).ok()?];
            if (0xD800..0xDC00).contains(&units[0]) && self.take(2)? == "\\u" {
                units.push(u16::from_str_radix(self.take(4)?, 16).ok()?);
            }
            char::decode_utf16(units).next()?.ok()
        }
    }
}
