//! Any bytes as a cache entry. They also get past its checksum and its compression.
#![no_main]

use inhabit_toolchain::cache::decode;
use inhabit_toolchain::index::Packed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sealed = |packed: &[u8]| [&crc32fast::hash(packed).to_le_bytes(), packed].concat();
    for entry in [bytes.to_vec(), sealed(bytes), sealed(&lz4_flex::compress_prepend_size(bytes))] {
        decode::<(String, Packed)>(&entry).and_then(|(_, packed)| packed.unpack());
    }
});
