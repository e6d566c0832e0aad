// SPDX-License-Identifier: GPL-2.0-only

// Each event makes and frees several small objects. Their blocks are kept in a list for each size.
// This is optimised together with ns-3, so that taking a block is a few instructions, and no call.

#include <cstddef>
#include <cstdlib>
#include <new>

namespace
{

/// Within Python, the C++ library takes blocks straight from malloc, and they may be freed here.
/// Every malloc rounds a size up to this step at least, so such a block fills its list's size.
constexpr std::size_t STEP = 8;
constexpr std::size_t LARGEST = 512;

struct Block
{
    Block* next;
};

thread_local Block* g_unused[LARGEST / STEP + 1];

constexpr std::size_t
Steps(std::size_t size)
{
    return size == 0 ? 1 : (size + STEP - 1) / STEP;
}

[[gnu::noinline]] void*
Allocate(std::size_t size)
{
    void* block = std::malloc(size);
    if (!block)
    {
        throw std::bad_alloc();
    }
    return block;
}

} // namespace

void*
operator new(std::size_t size)
{
    if (size > LARGEST)
    {
        return Allocate(size);
    }
    Block*& first = g_unused[Steps(size)];
    if (!first)
    {
        return Allocate(Steps(size) * STEP);
    }
    Block* block = first;
    first = block->next;
    return block;
}

void
operator delete(void* pointer, std::size_t size) noexcept
{
    if (!pointer || size > LARGEST)
    {
        std::free(pointer);
        return;
    }
    Block*& first = g_unused[Steps(size)];
    first = new (pointer) Block{first};
}

void
operator delete(void* pointer) noexcept
{
    std::free(pointer);
}

// std::stable_sort takes a block by this, and gives it back by size. It must fill its list's size.
void*
operator new(std::size_t size, const std::nothrow_t& /* tag */) noexcept
{
    return std::malloc(size > LARGEST ? size : Steps(size) * STEP);
}
