//! A codec in Rust: each byte less the one `stride` bytes before it. It shrinks nothing alone, but makes smooth
//! samples easy for the next codec of a chain: `-c subtract:stride=2+huffman`.
//!
//!     rustc --edition 2021 -O -C panic=abort --crate-type cdylib subtract.rs -o subtract.so
//!
//! A block is the stride, in one byte, and then the differences. The structs mirror those of plugin.h.

use std::os::raw::{c_char, c_void};
use std::{mem, ptr, slice};

type Status = i32;
const OK: Status = 0;
const OUTPUT_FULL: Status = 2;
const CORRUPT: Status = 3;

const ABI_VERSION: u32 = 1;
const MAX_STRIDE: u8 = 32;

#[repr(C)]
struct Message([u8; 256]);

#[repr(C)]
struct Settings {
    struct_size: u32,
    cpu_level: u32,
    level: u32,
    revision: u32,
    option_values: *const i64,
    dictionary: *const c_void,
}

#[repr(C)]
struct CodecOption {
    struct_size: u32,
    name: *const c_char,
    summary: *const c_char,
    minimum: i64,
    maximum: i64,
    default_value: i64,
    value_names: *const *const c_char,
}

#[repr(C)]
pub struct Codec {
    struct_size: u32,
    abi_version: u32,
    id: u64,
    revision: u32,
    option_count: u32,
    name: *const c_char,
    summary: *const c_char,
    options: *const &'static CodecOption,
    create_context: unsafe extern "C" fn(&Settings, *mut *mut Context, *mut Message) -> Status,
    destroy_context: unsafe extern "C" fn(*mut Context),
    bound: extern "C" fn(&Context, u64) -> u64,
    encode: unsafe extern "C" fn(&Context, *const u8, u64, *mut u8, u64, *mut u64, *mut Message) -> Status,
    decode: unsafe extern "C" fn(&Context, *const u8, u64, *mut u8, u64, *mut Message) -> Status,
    serializer: *const c_void,
    find_extension: *const c_void,
}

// All that it points to is constant.
unsafe impl Sync for Codec {}

struct Context {
    stride: u8,
}

unsafe fn fail(message: *mut Message, status: Status, cause: &str) -> Status {
    let text = message.cast::<u8>();
    let size = cause.len().min(mem::size_of::<Message>() - 1);
    ptr::copy_nonoverlapping(cause.as_ptr(), text, size);
    text.add(size).write(0);
    status
}

// The pointer to an empty buffer may be null, which that of a slice may not.
unsafe fn input_slice<'a>(data: *const u8, size: u64) -> &'a [u8] {
    match size {
        0 => &[],
        _ => slice::from_raw_parts(data, size as usize),
    }
}

unsafe fn output_slice<'a>(data: *mut u8, size: u64) -> &'a mut [u8] {
    match size {
        0 => &mut [],
        _ => slice::from_raw_parts_mut(data, size as usize),
    }
}

fn earlier(bytes: &[u8], at: usize, stride: u8) -> u8 {
    at.checked_sub(stride.into()).map_or(0, |before| bytes[before])
}

unsafe extern "C" fn create_context(settings: &Settings, context: *mut *mut Context, _: *mut Message) -> Status {
    let stride = *settings.option_values as u8;
    context.write(Box::into_raw(Box::new(Context { stride })));
    OK
}

unsafe extern "C" fn destroy_context(context: *mut Context) {
    drop(Box::from_raw(context));
}

extern "C" fn bound(_: &Context, input_size: u64) -> u64 {
    input_size + 1
}

unsafe extern "C" fn encode(
    context: &Context,
    input: *const u8,
    input_size: u64,
    output: *mut u8,
    output_capacity: u64,
    output_size: *mut u64,
    message: *mut Message,
) -> Status {
    let size = bound(context, input_size);
    if output_capacity < size {
        return fail(message, OUTPUT_FULL, "the output buffer is smaller than the bound");
    }

    let (input, output) = (input_slice(input, input_size), output_slice(output, size));
    output[0] = context.stride;
    for (at, byte) in input.iter().enumerate() {
        output[at + 1] = byte.wrapping_sub(earlier(input, at, context.stride));
    }

    output_size.write(size);
    OK
}

unsafe extern "C" fn decode(
    _: &Context,
    input: *const u8,
    input_size: u64,
    output: *mut u8,
    output_size: u64,
    message: *mut Message,
) -> Status {
    let output = output_slice(output, output_size);

    match input_slice(input, input_size) {
        [stride @ 1..=MAX_STRIDE, differences @ ..] if differences.len() == output.len() => {
            for (at, difference) in differences.iter().enumerate() {
                output[at] = difference.wrapping_add(earlier(output, at, *stride));
            }
            OK
        }
        _ => fail(message, CORRUPT, "the stride or the size is wrong"),
    }
}

const OPTIONS: &[&CodecOption] = &[&CodecOption {
    struct_size: mem::size_of::<CodecOption>() as u32,
    name: "stride\0".as_ptr().cast(),
    summary: "Bytes from one sample to the next\0".as_ptr().cast(),
    minimum: 1,
    maximum: MAX_STRIDE as i64,
    default_value: 1,
    value_names: ptr::null(),
}];

static CODEC: Codec = Codec {
    struct_size: mem::size_of::<Codec>() as u32,
    abi_version: ABI_VERSION,
    id: 0x219d45710abfacb7,
    revision: 1,
    option_count: OPTIONS.len() as u32,
    name: "subtract\0".as_ptr().cast(),
    summary: "Differences between samples, as the first step of a chain\0".as_ptr().cast(),
    options: OPTIONS.as_ptr(),
    create_context,
    destroy_context,
    bound,
    encode,
    decode,
    serializer: ptr::null(),
    find_extension: ptr::null(),
};

#[no_mangle]
pub extern "C" fn coffret_plugin_entry(host_abi_version: u32) -> Option<&'static Codec> {
    (host_abi_version >= ABI_VERSION).then(|| &CODEC)
}
