//! Canvas and CanvasObject: a grid of coloured cells, and rectangles to paint on it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use quintet_ir::Arithmetic;
use quintet_runtime::heap::Foreign;
use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::Number;
use quintet_runtime::{Fault, Machine, Outcome, Value};

use super::{convert, object, unusable};

pub const CONSTRUCTOR: Native = Native::new("Canvas", 0, |machine, _| {
    Ok(machine.heap.new_foreign(Rc::new(Canvas::default())))
});

pub const METHODS: &[Native] = &[
    Native::new("set_dimensions", 2, set_dimensions),
    Native::new("fill", 1, fill),
    Native::new("set_pixel", 3, set_pixel),
    Native::new("add", 5, add),
    Native::new("update", 0, update),
    Native::new("inside", 1, inside),
    Native::new("render", 0, render),
];

pub const OBJECT_METHODS: &[Native] = &[
    Native::new("move", 2, shift),
    Native::new("set_position", 2, set_position),
    Native::new("get_position", 0, get_position),
    Native::new("intersects_with", 1, intersects_with),
];

/// Each colour's name, and the parameters of the escape code that sets it as the background.
#[rustfmt::skip]
const COLOURS: &[(&str, &str)] = &[
    ("white", "47"), ("black", "40"), ("red", "41"), ("green", "42"), ("yellow", "43"),
    ("blue", "44"), ("magenta", "45"), ("cyan", "46"), ("default", "49"),
    ("pink", "48;5;218"), ("orange", "48;5;208"), ("light_blue", "48;5;109"),
    ("coral", "48;5;209"), ("purple", "48;5;165"), ("teal", "48;5;30"), ("gold", "48;5;220"),
    ("lavender", "48;5;183"), ("salmon", "48;5;173"), ("sky_blue", "48;5;117"),
    ("rose", "48;5;211"), ("lime_green", "48;5;118"), ("dark_red", "48;5;88"),
    ("turquoise", "48;5;80"), ("olive", "48;5;58"), ("navy", "48;5;17"), ("mauve", "48;5;183"),
    ("peach", "48;5;218"), ("maroon", "48;5;124"), ("eggplant", "48;5;54"),
    ("mustard", "48;5;178"),
];

const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J\x1b[3J";
/// The most that one cell takes in a frame.
const FRAME_BYTES_PER_CELL: usize = 17;

/// A position in `COLOURS`.
#[derive(Clone, Copy)]
struct Colour(u8);

impl Colour {
    /// White, unless the value is the name of another colour.
    fn of(machine: &Machine, value: Value) -> Colour {
        let name = machine.heap.as_text(value);
        Colour(
            COLOURS
                .iter()
                .position(|(known, _)| Some(*known) == name)
                .unwrap_or(0) as u8,
        )
    }
}

#[derive(Default)]
struct Canvas {
    grid: RefCell<Grid>,
    objects: RefCell<Vec<Rc<CanvasObject>>>,
}

#[derive(Default)]
struct Grid {
    width: usize,
    height: usize,
    /// Row by row; `None` is blank.
    cells: Vec<Option<Colour>>,
}

struct CanvasObject {
    /// `x` and `y` as they were given, so that integers come back as integers.
    position: RefCell<[Number; 2]>,
    width: f64,
    height: f64,
    colour: Colour,
}

struct Edges {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl CanvasObject {
    fn edges(&self) -> Edges {
        let [left, top] = self.position.borrow().each_ref().map(Number::to_float);
        Edges {
            left,
            right: left + self.width,
            top,
            bottom: top + self.height,
        }
    }
}

impl Foreign for Canvas {
    fn type_name(&self) -> &'static str {
        "Canvas"
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.grid.borrow().cells[..])
            + self.objects.borrow().len() * size_of::<CanvasObject>()
    }
}

impl Foreign for CanvasObject {
    fn type_name(&self) -> &'static str {
        "CanvasObject"
    }
}

fn canvas(machine: &Machine, arguments: &Arguments) -> Outcome<Rc<Canvas>> {
    object(machine, arguments, 0, "Canvas")
}

fn canvas_object(
    machine: &Machine,
    arguments: &Arguments,
    position: usize,
) -> Outcome<Rc<CanvasObject>> {
    object(machine, arguments, position, "CanvasObject")
}

/// Two operands from `first` on, as numbers.
fn pair(machine: &mut Machine, arguments: &Arguments, first: usize) -> Outcome<[Number; 2]> {
    Ok([
        convert::number(machine, arguments[first])?,
        convert::number(machine, arguments[first + 1])?,
    ])
}

fn set_dimensions(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (width, height) = (
        convert::whole(machine, arguments[1])?,
        convert::whole(machine, arguments[2])?,
    );
    let (Ok(width), Ok(height)) = (usize::try_from(width), usize::try_from(height)) else {
        return unusable(format!("a canvas cannot be {width} by {height}"));
    };
    // A canvas whose frame could never be made is of no use.
    machine.reserve(frame_bytes(width, height), "this canvas")?;
    let cells = vec![None; width * height];
    machine.heap.charge(size_of_val(&cells[..]));
    canvas(machine, arguments)?.grid.replace(Grid {
        width,
        height,
        cells,
    });
    Ok(Value::Nothing)
}

fn frame_bytes(width: usize, height: usize) -> usize {
    width
        .saturating_mul(FRAME_BYTES_PER_CELL)
        .saturating_add(1)
        .saturating_mul(height)
}

fn fill(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let canvas = canvas(machine, arguments)?;
    let cells = &mut canvas.grid.borrow_mut().cells;
    cells.fill(Some(Colour::of(machine, arguments[1])));
    machine.poll_interrupt(cells.len()).map(|()| Value::Nothing)
}

fn set_pixel(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (x, y) = (
        convert::whole(machine, arguments[1])?,
        convert::whole(machine, arguments[2])?,
    );
    let canvas = canvas(machine, arguments)?;
    let Grid {
        width,
        height,
        cells,
    } = &mut *canvas.grid.borrow_mut();
    if !(0..*width as i64).contains(&x) || !(0..*height as i64).contains(&y) {
        let message = format!(
            "the cell {x}, {y} is outside a canvas of {width} by {height}, whose first cell is 0, 0"
        );
        return Fault::other("ListIndexOutOfRange", message).raise();
    }
    cells[y as usize * *width + x as usize] = Some(Colour::of(machine, arguments[3]));
    Ok(Value::Nothing)
}

fn add(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let position = RefCell::new(pair(machine, arguments, 1)?);
    let [height, width] = pair(machine, arguments, 3)?.map(|size| size.to_float());
    let added = Rc::new(CanvasObject {
        position,
        width,
        height,
        colour: Colour::of(machine, arguments[5]),
    });
    canvas(machine, arguments)?
        .objects
        .borrow_mut()
        .push(added.clone());
    machine.heap.charge(size_of::<CanvasObject>());
    Ok(machine.heap.new_foreign(added))
}

/// The cells from `first` to `last`, both included, that exist among `count`.
fn clipped(first: f64, last: f64, count: usize) -> Range<usize> {
    let end = ((last.floor() + 1.0) as usize).min(count);
    (first.floor() as usize).min(end)..end
}

fn update(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let canvas = canvas(machine, arguments)?;
    let Grid {
        width,
        height,
        cells,
    } = &mut *canvas.grid.borrow_mut();
    for object in canvas.objects.borrow().iter() {
        let edges = object.edges();
        let (columns, rows) = (
            clipped(edges.left, edges.right, *width),
            clipped(edges.top, edges.bottom, *height),
        );
        machine.charge_fuel(1 + (columns.len() + 1) * rows.len())?;
        for row in rows {
            cells[row * *width..][columns.clone()].fill(Some(object.colour));
        }
    }
    Ok(Value::Nothing)
}

fn inside(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (canvas, edges) = (
        canvas(machine, arguments)?,
        canvas_object(machine, arguments, 1)?.edges(),
    );
    let grid = canvas.grid.borrow();
    Ok((edges.left >= 0.0
        && edges.top >= 0.0
        && edges.right <= grid.width as f64
        && edges.bottom <= grid.height as f64)
        .into())
}

/// The frame is one write, so that the picture does not flicker.
fn render(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let canvas = canvas(machine, arguments)?;
    let Grid {
        width,
        height,
        cells,
    } = &*canvas.grid.borrow();
    machine.reserve(frame_bytes(*width, *height), "this frame")?;
    let mut frame = CLEAR_SCREEN.to_owned();
    for row in 0..(*height).max(1) {
        for cell in cells.iter().skip(row * width).take(*width) {
            let code = cell.map_or("0", |colour| COLOURS[usize::from(colour.0)].1);
            frame.extend(["\x1b[", code, "m  \x1b[0m"]);
        }
        frame.push('\n');
    }
    machine.write(&frame)?;
    machine.flush().map(|()| Value::Nothing)
}

fn shift(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let [down, right] = pair(machine, arguments, 1)?;
    let object = canvas_object(machine, arguments, 0)?;
    let [x, y] = object.position.borrow().clone();
    object.position.replace([
        machine.calculate(Arithmetic::Add, &x, &right)?,
        machine.calculate(Arithmetic::Add, &y, &down)?,
    ]);
    Ok(Value::Nothing)
}

fn set_position(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let position = pair(machine, arguments, 1)?;
    canvas_object(machine, arguments, 0)?
        .position
        .replace(position);
    Ok(Value::Nothing)
}

fn get_position(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let position = canvas_object(machine, arguments, 0)?
        .position
        .borrow()
        .clone();
    let position = position.map(|coordinate| machine.heap.new_number(coordinate));
    Ok(machine.heap.new_list(position))
}

/// Touching edges count above and below, but not at the sides.
fn intersects_with(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (own, other) = (
        canvas_object(machine, arguments, 0)?.edges(),
        canvas_object(machine, arguments, 1)?.edges(),
    );
    Ok((own.left < other.right
        && other.left < own.right
        && own.top <= other.bottom
        && other.top <= own.bottom)
        .into())
}
