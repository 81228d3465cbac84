//! The module `textio`. Lines go to a file as they are written, so none is lost at an exit.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};

use crate::neon::{Handle, Object, exception};
use crate::{Error, Result, Runtime, Str};

enum Stream {
    Input,
    Output,
    Errors,
    File(BufReader<File>),
    Closed,
}

struct TextFile(RefCell<Stream>);

impl Handle for TextFile {
    fn kind(&self) -> &'static str {
        "TEXTFILE"
    }
}

fn handle(stream: Stream) -> Object {
    Object::handle(TextFile(RefCell::new(stream)))
}

struct StandardStreams([Object; 3]);

impl Default for StandardStreams {
    fn default() -> Self {
        Self([Stream::Input, Stream::Output, Stream::Errors].map(handle))
    }
}

pub fn stdin(rt: &mut Runtime) -> Result<Object> {
    Ok(rt.state::<StandardStreams>().0[0].clone())
}

pub fn stdout(rt: &mut Runtime) -> Result<Object> {
    Ok(rt.state::<StandardStreams>().0[1].clone())
}

pub fn stderr(rt: &mut Runtime) -> Result<Object> {
    Ok(rt.state::<StandardStreams>().0[2].clone())
}

fn with_stream<T>(file: &Object, act: impl FnOnce(&mut Stream) -> Result<T>) -> Result<T> {
    match file.as_handle::<TextFile>().map(|file| file.0.borrow_mut()) {
        Some(mut stream) if !matches!(*stream, Stream::Closed) => act(&mut stream),
        _ => Err(exception("TextioException.InvalidFile", "")
            .with_help("this is not a text file that is open")),
    }
}

fn cannot_write(error: io::Error) -> Error {
    exception("TextioException.Write", "").with_help(error.to_string())
}

/// Drops what was read ahead, so that the system's position is the script's.
pub(super) fn caught_up(reader: &mut BufReader<File>) -> io::Result<&mut File> {
    if !reader.buffer().is_empty() {
        let position = reader.stream_position()?;
        reader.seek(SeekFrom::Start(position))?;
    }
    Ok(reader.get_mut())
}

pub fn open(name: &Str, mode: &Object, _: &mut Runtime) -> Result<Object> {
    let writes = *mode == "write".into();
    let opened =
        File::options().read(true).write(writes).create(writes).truncate(writes).open(&**name);
    Ok(match opened {
        Ok(file) => Object::choice("file", handle(Stream::File(BufReader::new(file)))),
        Err(error) => {
            Object::choice("error", format!("open error {}", error.raw_os_error().unwrap_or(0)))
        }
    })
}

pub fn close(file: &Object, _: &mut Runtime) -> Result<()> {
    with_stream(file, |stream| {
        *stream = Stream::Closed;
        Ok(())
    })
}

/// NIL at the end of the file.
pub fn next_line(file: &Object, rt: &mut Runtime) -> Result<Object> {
    let line = with_stream(file, |stream| match stream {
        Stream::Input => rt.read_line(),
        Stream::File(reader) => Ok(reader.split(b'\n').next().and_then(io::Result::ok)),
        _ => Ok(None),
    })?;
    Ok(line.map_or(Object::Nil, |line| (*String::from_utf8_lossy(&line)).into()))
}

pub fn write_line(file: &Object, line: &Str, rt: &mut Runtime) -> Result<()> {
    let line = [line, "\n"].concat();
    with_stream(file, |stream| match stream {
        Stream::Output => rt.out.write(line),
        Stream::Errors => {
            rt.out.flush()?;
            io::stderr().write_all(line.as_bytes()).map_err(cannot_write)
        }
        Stream::File(reader) => {
            caught_up(reader).and_then(|file| file.write_all(line.as_bytes())).map_err(cannot_write)
        }
        _ => Err(cannot_write(io::ErrorKind::Unsupported.into())),
    })
}

/// A stream that cannot seek stays where it is.
fn seek(file: &Object, to: SeekFrom) -> Result<()> {
    with_stream(file, |stream| {
        if let Stream::File(reader) = stream {
            let _ = reader.seek(to);
        }
        Ok(())
    })
}

pub fn seek_start(file: &Object, _: &mut Runtime) -> Result<()> {
    seek(file, SeekFrom::Start(0))
}

pub fn seek_end(file: &Object, _: &mut Runtime) -> Result<()> {
    seek(file, SeekFrom::End(0))
}

pub fn truncate(file: &Object, _: &mut Runtime) -> Result<()> {
    let cut = |stream: &mut Stream| {
        let Stream::File(reader) = stream else { return Err(io::ErrorKind::Unsupported.into()) };
        let file = caught_up(reader)?;
        let position = file.stream_position()?;
        file.set_len(position)
    };
    with_stream(file, |stream| cut(stream).map_err(cannot_write))
}
