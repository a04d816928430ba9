//! IOManager, FileManager and SystemManager: the program's way to the host.

use std::io;
use std::path::Path;
use std::time::Duration;

use quintet_runtime::host::{Host, Key};
use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::{Fault, Machine, Outcome, Stop, Value};

use super::{convert, unusable};

pub const IO_METHODS: &[Native] = &[
    Native::new("output", 1, |machine, arguments| {
        machine.print(arguments[1], true).map(|()| Value::Nothing)
    }),
    Native::new("input", 0, input),
    Native::new("get_key", 0, get_key),
];

pub const FILE_METHODS: &[Native] = &[
    Native::new("read", 1, |machine, arguments| read(machine, arguments[1])),
    Native::new("write", 2, |machine, arguments| {
        write(machine, arguments, |host, path, bytes| {
            host.write_file(path, bytes)
        })
    }),
    Native::new("append", 2, |machine, arguments| {
        write(machine, arguments, |host, path, bytes| {
            host.append_file(path, bytes)
        })
    }),
];

pub const SYSTEM_METHODS: &[Native] = &[
    Native::new("execute", 1, execute),
    Native::new("wait", 1, wait),
    Native::new("exit", 0, |_, _| Err(Box::new(Stop::Exit))),
];

pub fn attribute(machine: &mut Machine, object: Value, name: &str) -> Option<Value> {
    match (machine.type_name(object), name) {
        ("SystemManager", "ARGUMENTS") => {
            let options = machine.options();
            let words: Vec<String> = options
                .program_path
                .iter()
                .chain(&options.arguments)
                .cloned()
                .collect();
            let texts: Vec<Value> = words
                .iter()
                .map(|word| machine.heap.new_text(word))
                .collect();
            Some(machine.heap.new_list(texts))
        }
        ("SystemManager", "PLATFORM") => {
            let platform = machine.host.platform();
            Some(machine.heap.new_text(&platform))
        }
        _ => None,
    }
}

pub fn input(machine: &mut Machine, _arguments: &Arguments) -> Outcome<Value> {
    machine.write("=> ")?;
    let line = machine.read_line()?;
    machine.reserve(line.len(), "this line")?;
    Ok(machine.heap.new_text(&line))
}

fn get_key(machine: &mut Machine, _arguments: &Arguments) -> Outcome<Value> {
    machine.flush()?;
    let key = machine.host.poll_key().map_err(|error| {
        quintet_runtime::Runtime::host_failure(&error, "InputError", "cannot read a key")
    })?;
    Ok(key.map_or(Value::Nothing, |key| machine.heap.new_text(&key_name(key))))
}

fn key_name(key: Key) -> String {
    let name = match key {
        Key::Up => "UP ARROW",
        Key::Down => "DOWN ARROW",
        Key::Left => "LEFT ARROW",
        Key::Right => "RIGHT ARROW",
        Key::Escape => "ESCAPE",
        Key::Delete => "ALTERNATE DELETE",
        Key::Character(' ') => "SPACE",
        Key::Character('\t') => "TAB",
        Key::Character('\r') => "RETURN",
        Key::Character('\n') => "LINE FEED",
        Key::Character('\x7f') => "BACKSPACE",
        Key::Character('\x04') => "DELETE",
        Key::Character(mark @ ('"' | '\\')) => return format!("CHAR \"\\{mark}\""),
        Key::Character(character) => return format!("CHAR \"{character}\""),
    };
    name.to_owned()
}

pub fn read(machine: &mut Machine, path: Value) -> Outcome<Value> {
    let path = convert::string(machine, path)?;
    let doing = format!("cannot read \"{path}\"");
    let bytes = machine
        .host
        .read_file(Path::new(&path))
        .map_err(|error| quintet_runtime::Runtime::host_failure(&error, "FileError", &doing))?;
    machine.reserve(bytes.len(), "this file")?;
    match str::from_utf8(&bytes) {
        Ok(text) => Ok(machine.heap.new_text(text)),
        Err(_) => Fault::other("FileError", format!("{doing}: it is not UTF-8 text")).raise(),
    }
}

fn write(
    machine: &mut Machine,
    arguments: &Arguments,
    store: fn(&mut dyn Host, &Path, &[u8]) -> io::Result<()>,
) -> Outcome<Value> {
    let (path, data) = (
        convert::string(machine, arguments[1])?,
        convert::text(machine, arguments[2])?,
    );
    let quintet_runtime::Runtime { host, heap, .. } = &mut **machine;
    store(*host, Path::new(&path), heap.text(data).as_bytes()).map_err(|error| {
        quintet_runtime::Runtime::host_failure(
            &error,
            "FileError",
            &format!("cannot write \"{path}\""),
        )
    })?;
    machine.check_interrupt().map(|()| Value::True)
}

fn execute(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let command = convert::string(machine, arguments[1])?;
    machine.flush()?;
    machine.host.run_shell(&command).map_err(|error| {
        quintet_runtime::Runtime::host_failure(&error, "FileError", "cannot run the command")
    })?;
    Ok(Value::Nothing)
}

fn wait(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let seconds = convert::number(machine, arguments[1])?.to_float();
    let Ok(duration) = Duration::try_from_secs_f64(seconds) else {
        return unusable(format!(
            "cannot wait for {} seconds",
            machine.preview(arguments[1])
        ));
    };
    machine.flush()?;
    machine.host.sleep(duration).map_err(|error| {
        quintet_runtime::Runtime::host_failure(&error, "ValueError", "cannot wait")
    })?;
    Ok(Value::Nothing)
}
