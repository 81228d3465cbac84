//! The module `files`. A file is closed when nothing refers to it, and writes are not buffered.

use std::cell::RefCell;
use std::fs;
use std::io::{self, BufReader, ErrorKind, Read, Write};

use super::arguments::{Parameter, answer, answering, first, native};
use super::buffer::Buffer;
use super::modules::module;
use crate::{Code, Error, Gc, Object, Result, Trace, Value, argument};

const READ_MODE: i64 = 0;
const WRITE_MODE: i64 = 1;
const APPEND_MODE: i64 = 2;

module!("files" {
    "READ" => READ_MODE,
    "WRITE" => WRITE_MODE,
    "APPEND" => APPEND_MODE,
    "openFile" => &OPEN_FILE,
    "read" => &READ,
    "write" => &WRITE,
    "openDir" => &OPEN_DIR,
    "nextDirItem" => &NEXT_DIR_ITEM,
});

pub(super) enum File {
    Reading(RefCell<BufReader<fs::File>>),
    Writing(fs::File),
}

pub(super) struct Directory(RefCell<Box<dyn Iterator<Item = String>>>);

impl Trace for File {}
impl Object for File {}
impl Trace for Directory {}
impl Object for Directory {}

pub static OPEN_FILE: Code = answering("openFile", |_, arguments, cx| {
    let [path, mode] = first(arguments);
    let path = Parameter("files.openFile", 1).str(path)?.as_str();
    let file = match mode.as_int() {
        Some(READ_MODE) => fs::File::open(path).map(|it| File::Reading(BufReader::new(it).into())),
        Some(WRITE_MODE) => fs::File::create(path).map(File::Writing),
        Some(APPEND_MODE) => {
            fs::File::options().append(true).create(true).open(path).map(File::Writing)
        }
        _ => {
            let modes = "`files.READ`, `files.WRITE` or `files.APPEND`";
            return Err(Parameter("files.openFile", 2).refuse(modes, mode));
        }
    };
    answer(file.map(|file| Gc::new(file).into()).map_err(|error| reason(&error)), cx)
});

/// Fills the buffer unless the file ends first. Gives 0 for a file that cannot be read.
pub static READ: Code = native("read", |_, arguments, cx| {
    let (file, buffer, count) = transfer("files.read", arguments)?;
    let File::Reading(reader) = file else { return Ok(0.into()) };
    let mut reader = reader.borrow_mut();
    if reader.buffer().len() < count {
        // The file may be a terminal, with a prompt waiting to be shown.
        cx.rt.out.flush()?;
    }
    match io::copy(&mut reader.by_ref().take(count as u64), &mut &mut *buffer.bytes_mut()) {
        Ok(count) => Ok((count as i64).into()),
        Err(error) if error.kind() == ErrorKind::IsADirectory => Ok(0.into()),
        Err(error) => Err(Error::new(format!("cannot read the file: {error}"))),
    }
});

/// Gives 0 for a file that was opened for reading.
pub static WRITE: Code = native("write", |_, arguments, _| {
    let (file, buffer, count) = transfer("files.write", arguments)?;
    let File::Writing(file) = file else { return Ok(0.into()) };
    match { file }.write_all(&buffer.bytes()[..count]) {
        Ok(()) => Ok((count as i64).into()),
        Err(error) => Err(Error::new(format!("cannot write the file: {error}"))),
    }
});

pub static OPEN_DIR: Code = native("openDir", |_, arguments, _| {
    let path = Parameter("files.openDir", 1).str(argument(arguments, 0))?;
    let Ok(entries) = fs::read_dir(path.as_str()) else { return Ok(Value::NONE) };
    let names = entries.map_while(Result::ok).map(|it| it.file_name().to_string_lossy().into());
    let names = [".", ".."].map(String::from).into_iter().chain(names).fuse();
    Ok(Gc::new(Directory(RefCell::new(Box::new(names)))).into())
});

pub static NEXT_DIR_ITEM: Code = native("nextDirItem", |_, arguments, _| {
    let parameter = Parameter("files.nextDirItem", 1);
    let directory = parameter.object::<Directory>("a directory", argument(arguments, 0))?;
    Ok(directory.0.borrow_mut().next().as_deref().into())
});

/// The arguments of `read` and `write`, with the count cut to the buffer's length.
fn transfer<'a>(
    name: &'static str,
    arguments: &'a [Value],
) -> Result<(&'a File, &'a Buffer, usize)> {
    let [file, buffer, count] = first(arguments);
    let file = Parameter(name, 1).object::<File>("a file", file)?;
    let buffer = Buffer::of(Parameter(name, 2), buffer)?;
    let wanted = Parameter(name, 3).optional_int(count)?.map_or(Ok(usize::MAX), usize::try_from);
    let wanted = wanted.map_err(|_| Parameter(name, 3).refuse("at least 0", count))?;
    Ok((file, buffer, wanted.min(buffer.len())))
}

/// Scripts receive these texts as values.
fn reason(error: &io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::NotFound => "File or folder doesn't exist",
        ErrorKind::IsADirectory => "Entity is a directory",
        ErrorKind::NotADirectory => "Entity is not a directory",
        ErrorKind::PermissionDenied => "Can't access file",
        ErrorKind::InvalidFilename => "Entity name is too long",
        _ => "Unexpected error",
    }
}
