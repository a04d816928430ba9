//! Database. The host keeps the tables; searching and sorting their rows happens here.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use quintet_ir::Diagnostic;
use quintet_runtime::heap::Foreign;
use quintet_runtime::host::{self, DatabaseError, SqlValue, Table};
use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::Number;
use quintet_runtime::{Fault, Machine, Outcome, Value};

use super::pattern::Pattern;
use super::{convert, object, unusable, wrong_type};

pub const CONSTRUCTOR: Native = Native::new("Database", 0, |machine, _| {
    Ok(machine.heap.new_foreign(Rc::new(Database::default())))
});

pub const METHODS: &[Native] = &[
    Native::new("connect", 1, connect),
    Native::new("create_table", 2, create_table),
    Native::new("insert_into", 2, insert_into),
    Native::new("select", 1, select).up_to(3),
    Native::new("delete", 2, delete),
    Native::new("drop_table", 1, |machine, arguments| {
        Request::new(machine, arguments)?.change(machine, |store, table| store.drop_table(table))
    }),
];

/// Comparing two cells takes about as long as handling this many elements, or bytes of a text.
const WORK_PER_CELL: usize = 16;

#[derive(Default)]
struct Database(RefCell<Option<Box<dyn host::Database>>>);

impl Foreign for Database {
    fn type_name(&self) -> &'static str {
        "Database"
    }
}

/// The database and the table that a method is about.
struct Request {
    database: Rc<Database>,
    table: String,
}

impl Request {
    fn new(machine: &mut Machine, arguments: &Arguments) -> Outcome<Request> {
        let database: Rc<Database> = object(machine, arguments, 0, "Database")?;
        if database.0.borrow().is_none() {
            return not_connected();
        }
        Ok(Request {
            database,
            table: convert::string(machine, arguments[1])?,
        })
    }

    fn send<T>(
        &self,
        machine: &mut Machine,
        action: impl FnOnce(&mut dyn host::Database, &str) -> Result<T, DatabaseError>,
    ) -> Outcome<T> {
        machine.check_interrupt()?;
        let table = &self.table;
        let answer = match self.database.0.borrow_mut().as_deref_mut() {
            Some(store) => action(store, table),
            None => return not_connected(),
        };
        answer.or_else(|error| match error {
            DatabaseError::UnknownTable => unusable(format!("there is no table \"{table}\"")),
            DatabaseError::WrongCellCount { columns, cells } => unusable(format!(
                "a row of \"{table}\" needs one value for each column: {columns}, not {cells}"
            )),
            DatabaseError::Storage(error) => Err(quintet_runtime::Runtime::host_failure(
                &error,
                "FileError",
                &format!("cannot use the table \"{table}\""),
            )),
        })
    }

    fn change(
        &self,
        machine: &mut Machine,
        action: impl FnOnce(&mut dyn host::Database, &str) -> Result<(), DatabaseError>,
    ) -> Outcome<Value> {
        self.send(machine, action).map(|()| Value::Nothing)
    }
}

fn not_connected<T>() -> Outcome<T> {
    let error = Diagnostic::error("FileError", "this Database is not connected");
    Fault::Other(error.hint("first write: call db.connect(\"name\")")).raise()
}

fn connect(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let name = convert::string(machine, arguments[1])?;
    let program = machine.options().program_path.as_deref().map(Path::new);
    let path = program
        .and_then(Path::parent)
        .unwrap_or(Path::new(""))
        .join(&name);
    let store = machine.host.open_database(&path).map_err(|error| {
        quintet_runtime::Runtime::host_failure(
            &error,
            "FileError",
            &format!("cannot open the database \"{name}\""),
        )
    })?;
    object::<Database>(machine, arguments, 0, "Database")?
        .0
        .replace(Some(store));
    machine.check_interrupt().map(|()| Value::Nothing)
}

fn create_table(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let request = Request::new(machine, arguments)?;
    let columns: Vec<String> = cells(machine, arguments)?
        .iter()
        .map(|name| shown(machine, name))
        .collect();
    request.change(machine, |store, table| store.create_table(table, &columns))
}

fn insert_into(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (request, row) = (
        Request::new(machine, arguments)?,
        cells(machine, arguments)?,
    );
    request.change(machine, |store, table| store.insert(table, &row))
}

fn delete(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (request, conditions) = (
        Request::new(machine, arguments)?,
        conditions(machine, arguments, arguments[2])?,
    );
    request.change(machine, |store, table| store.delete(table, &conditions))
}

fn select(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let request = Request::new(machine, arguments)?;
    let (wanted, sort_by) = match arguments[2..] {
        [wanted @ Value::Dictionary(_)] => (Some(wanted), None),
        [sort_by] => (None, Some(sort_by)),
        [wanted, sort_by] => (Some(wanted), Some(sort_by)),
        _ => (None, None),
    };
    let wanted = wanted
        .map(|wanted| conditions(machine, arguments, wanted))
        .transpose()?;
    let sort_by = sort_by
        .map(|name| convert::string(machine, name))
        .transpose()?;
    let Table { columns, mut rows } = request
        .send(machine, |store, table| store.read_table(table))?
        .unwrap_or_default();
    // Of two columns with one name the later counts.
    let positions: HashMap<&String, usize> = columns.iter().zip(0..).collect();
    let column = |name: &String| positions.get(name).copied();
    for (name, condition) in wanted.unwrap_or_default() {
        rows = meeting(machine, rows, column(&name), &condition)?;
    }
    if let Some(position) = sort_by.and_then(|name| column(&name)) {
        rows = sorted(machine, rows, position)?;
    }
    let keys: Vec<Value> = columns
        .iter()
        .map(|name| machine.heap.new_text(name))
        .collect();
    let (mut found, heap_before) = (Vec::new(), machine.heap.bytes());
    for row in rows {
        machine.charge_fuel(row.len() + 1)?;
        machine.poll_interrupt(row.iter().map(work).sum())?;
        // The rows so far are no garbage, so they alone must fit in the limit.
        let taken = machine.heap.bytes().saturating_sub(heap_before);
        machine.check_live(taken)?;
        let entries = machine.heap.new_dictionary();
        for (&key, cell) in keys.iter().zip(&row) {
            let value = match number(cell) {
                Some(number) => machine.heap.new_number(number),
                None => {
                    let text = shown(machine, cell);
                    machine.heap.new_text(&text)
                }
            };
            machine.insert(entries, key, value)?;
        }
        found.push(Value::Dictionary(entries));
    }
    Ok(machine.heap.new_list(found))
}

/// A text is a pattern to search for in the cell, and a number must equal it.
fn meeting(
    machine: &mut Machine,
    rows: Vec<Vec<SqlValue>>,
    column: Option<usize>,
    condition: &SqlValue,
) -> Outcome<Vec<Vec<SqlValue>>> {
    let pattern = match condition {
        SqlValue::Text(pattern) => Some(Pattern::compiled(machine, pattern)?),
        _ => None,
    };
    let (absent, mut kept) = (SqlValue::Text(String::new()), Vec::new());
    for row in rows {
        let cell = column.map_or(&absent, |position| &row[position]);
        machine.poll_interrupt(work(cell))?;
        let meets = match &pattern {
            Some(pattern) => {
                let text = shown(machine, cell);
                pattern.occurs_in(machine, &text)?
            }
            None => cell.equals(condition),
        };
        kept.extend(meets.then_some(row));
    }
    Ok(kept)
}

fn sorted(
    machine: &mut Machine,
    mut rows: Vec<Vec<SqlValue>>,
    column: usize,
) -> Outcome<Vec<Vec<SqlValue>>> {
    let mut keys: Vec<(&SqlValue, usize)> = rows.iter().map(|row| &row[column]).zip(0..).collect();
    machine.merge_sort(&mut keys, &mut |machine, (first, _), (second, _)| {
        machine.poll_interrupt(work(first) + work(second))?;
        Ok(order(first, second).is_le())
    })?;
    let places: Vec<usize> = keys.into_iter().map(|(_, place)| place).collect();
    let take = |place: usize| std::mem::take(&mut rows[place]);
    Ok(places.into_iter().map(take).collect())
}

/// What comparing or copying a cell costs, for the time limit.
fn work(cell: &SqlValue) -> usize {
    WORK_PER_CELL + cell.held_bytes() / WORK_PER_CELL
}

/// Numbers by value with NaN last, then texts by code point.
fn order(first: &SqlValue, second: &SqlValue) -> Ordering {
    match (first, second, number(first).zip(number(second))) {
        (_, _, Some((a, b))) => a
            .compare(&b)
            .unwrap_or_else(|| a.to_float().is_nan().cmp(&b.to_float().is_nan())),
        (SqlValue::Text(a), SqlValue::Text(b), _) => a.cmp(b),
        (SqlValue::Text(_), ..) => Ordering::Greater,
        _ => Ordering::Less,
    }
}

fn number(cell: &SqlValue) -> Option<Number> {
    match cell {
        SqlValue::Integer(small) => Some(Number::Small(*small)),
        SqlValue::BigInteger(big) => Some(big.clone().into()),
        SqlValue::Float(float) => Some(Number::Float(*float)),
        SqlValue::Text(_) => None,
    }
}

fn shown(machine: &Machine, cell: &SqlValue) -> String {
    match cell {
        SqlValue::Integer(small) => small.to_string(),
        SqlValue::BigInteger(big) => big.to_string(),
        SqlValue::Float(float) => machine.notation().floats.format(*float),
        SqlValue::Text(text) => text.clone(),
    }
}

/// Copies values into cells. One text may be among them many times, so the sum is checked.
fn copied(
    machine: &mut Machine,
    arguments: &Arguments,
    values: Vec<Value>,
) -> Outcome<Vec<SqlValue>> {
    let (mut cells, mut bytes) = (Vec::new(), 0);
    for value in values {
        let cell = match (machine.heap.number(value), machine.heap.as_text(value)) {
            (Some(Number::Small(small)), _) => SqlValue::Integer(small),
            (Some(Number::Big(big)), _) => SqlValue::BigInteger((*big).clone()),
            (Some(Number::Float(float)), _) => SqlValue::Float(float),
            (_, Some(text)) => SqlValue::Text(text.to_owned()),
            _ => return wrong_type(machine, arguments, value, "Numbers and Texts"),
        };
        bytes += cell.held_bytes();
        machine.check_size(bytes, "this row")?;
        machine.poll_interrupt(work(&cell))?;
        cells.push(cell);
    }
    Ok(cells)
}

/// The list after the table's name.
fn cells(machine: &mut Machine, arguments: &Arguments) -> Outcome<Vec<SqlValue>> {
    let list = convert::list(machine, arguments[2])?;
    let items = machine.heap.items(list).iter().copied().collect();
    copied(machine, arguments, items)
}

fn conditions(
    machine: &mut Machine,
    arguments: &Arguments,
    value: Value,
) -> Outcome<Vec<(String, SqlValue)>> {
    let entries = convert::dictionary(machine, value)?;
    let (names, wanted) = machine.entries(entries).into_iter().unzip();
    let names = copied(machine, arguments, names)?;
    let wanted = copied(machine, arguments, wanted)?;
    let names = names.iter().map(|name| shown(machine, name));
    Ok(names.zip(wanted).collect())
}
