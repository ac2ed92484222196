//! The command's allocator.
//!
//! A search makes many small blocks and touches much fresh memory. With the system's allocator
//! alone, those two take a fifth of a run of 0.1 s. So small blocks come from a pool while that
//! lasts, and the system is asked for huge pages.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// Blocks in the pool are multiples of this, and aligned to it.
const GRAIN: usize = 16;
const CLASSES: usize = 64;
/// The pool is never given back, so it is small beside what a large query needs.
const POOL_BYTES: usize = 16 << 20;
const HUGE_PAGE: usize = 2 << 20;
/// A run that needs less than this pays for no huge page.
const SMALL_RUN: usize = 512 << 10;
/// A file of this size needs more than that, so it gets huge pages from the start.
const LARGE_INPUT: u64 = 48 << 10;

/// The first byte of the pool, or null.
static POOL: AtomicPtr<u8> = AtomicPtr::new(null_mut());

/// One thread's share. Only the thread that opened the pool has fresh bytes.
struct Blocks {
    /// By size: a list of free blocks, each of which starts with a pointer to the next.
    free: [Cell<*mut u8>; CLASSES],
    fresh: Cell<*mut u8>,
    fresh_bytes: Cell<usize>,
}

thread_local!(static BLOCKS: Blocks = const {
    Blocks {
        free: [const { Cell::new(null_mut()) }; CLASSES],
        fresh: Cell::new(null_mut()),
        fresh_bytes: Cell::new(0),
    }
});

/// `BLOCKS.with` is not inlined where this crate is compiled in parts.
#[inline]
fn with_blocks<T>(work: impl FnOnce(&Blocks) -> T) -> T {
    BLOCKS.try_with(work).expect("a local that has no destructor is always there")
}

struct Heap;

#[global_allocator]
static HEAP: Heap = Heap;

fn class(size: usize) -> usize {
    size.wrapping_sub(1) / GRAIN
}

fn is_pooled(block: *mut u8) -> bool {
    let pool = POOL.load(Relaxed);
    !pool.is_null() && block.addr().wrapping_sub(pool.addr()) < POOL_BYTES
}

impl Blocks {
    #[inline]
    fn take(&self, layout: Layout) -> Option<*mut u8> {
        let class = class(layout.size());
        let list = self.free.get(class).filter(|_| layout.align() <= GRAIN)?;
        let block = list.get();
        if block.is_null() {
            let size = (class + 1) * GRAIN;
            self.fresh_bytes.set(self.fresh_bytes.get().checked_sub(size)?);
            return Some(self.fresh.replace(self.fresh.get().wrapping_add(size)));
        }
        // SAFETY: `dealloc` wrote the link, and nothing else uses a free block.
        list.set(unsafe { block.cast::<*mut u8>().read() });
        Some(block)
    }
}

/// Clients limit the address space. At that limit they expect z3's message, and not an abort.
#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if block.is_null() {
        let message = b"(error \"out of memory\")\n";
        // SAFETY: the pointer and the length are those of the message, and neither call allocates.
        unsafe {
            libc::write(libc::STDOUT_FILENO, message.as_ptr().cast(), message.len());
            libc::_exit(seqsolve::cli::USAGE_OR_IO.into());
        }
    }
    block
}

// SAFETY: a pooled block is cut once from the pool, has the size of its class, and is then either
// in use or in one list of that class. All other blocks are the system's.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with_blocks(|blocks| blocks.take(layout))
            .unwrap_or_else(|| checked(unsafe { System.alloc(layout) }))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_pooled(block) {
            let next = with_blocks(|blocks| blocks.free[class(layout.size())].replace(block));
            unsafe { block.cast::<*mut u8>().write(next) }
        } else {
            unsafe { System.dealloc(block, layout) }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !is_pooled(block) {
            return checked(unsafe { System.realloc(block, layout, size) });
        }
        if class(size) == class(layout.size()) {
            return block;
        }
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

/// Readies the heap for the calling thread. Under a limit of memory, every freed page must be
/// able to go back, so there is no pool and no huge page.
pub fn prepare(has_limit: bool, input_bytes: u64) {
    let is_large = !has_limit && input_bytes >= LARGE_INPUT;
    if !has_limit {
        open_pool(is_large);
    }
    // glibc grows a thread's heap by one system call for each page. Freeing a large block twice
    // makes it reserve that much at once. The pages stay untouched, and cost no memory.
    for mebibytes in [30, 29] {
        let mut block = std::hint::black_box(Vec::<u8>::with_capacity(mebibytes << 20));
        if !has_limit && mebibytes == 29 {
            ask_for_huge_pages(block.as_mut_ptr(), block.capacity());
            if is_large {
                // What lies before the first huge page stays taken, and untouched.
                block.shrink_to(block.as_ptr().align_offset(HUGE_PAGE));
                std::mem::forget(block);
            }
        }
    }
}

fn open_pool(is_large: bool) {
    let room = Box::leak(Box::<[u8]>::new_uninit_slice(POOL_BYTES + HUGE_PAGE));
    let (room, head) = (room.as_mut_ptr().cast::<u8>(), if is_large { 0 } else { SMALL_RUN });
    let pool = room.wrapping_add(room.wrapping_add(head).align_offset(HUGE_PAGE));
    if POOL.compare_exchange(null_mut(), pool, Relaxed, Relaxed).is_ok() {
        ask_for_huge_pages(pool, POOL_BYTES);
        with_blocks(|blocks| {
            blocks.fresh.set(pool);
            blocks.fresh_bytes.set(POOL_BYTES);
        });
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn ask_for_huge_pages(block: *mut u8, bytes: usize) {
    let skipped = block.align_offset(HUGE_PAGE);
    let length = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: the range lies in a block of ours, and this advice changes no contents.
    unsafe { libc::madvise(block.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn ask_for_huge_pages(_block: *mut u8, _bytes: usize) {}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    #[test]
    fn blocks_keep_their_contents_as_they_grow_shrink_and_outlast_the_pool() {
        super::prepare(false, 0);
        let mut dice = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let (mut blocks, mut places) = (vec![Vec::<u8>::new(); 60_000], [0; 2]);
        for _ in 0..200_000 {
            let index = dice.random_range(0..blocks.len());
            let block = &mut blocks[index];
            assert!(block.iter().all(|&byte| byte == index as u8));
            block.resize(dice.random_range(0..1200), index as u8);
            block.shrink_to_fit();
            places[usize::from(super::is_pooled(block.as_mut_ptr()))] += 1;
        }
        assert!(places.iter().all(|&count| count > 10_000), "{places:?}");
        std::thread::spawn(move || drop(blocks)).join().unwrap();
    }
}
