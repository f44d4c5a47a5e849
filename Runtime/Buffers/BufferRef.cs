using System.Buffers;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>One counted reference to a buffer. Copies of the struct are the same reference.</summary>
/// <remarks>
/// Once a reference has ended, everything but <see cref="IsAlive"/>, <see cref="IsWritable"/>, <see cref="Dispose"/> and the members of
/// <see cref="object"/> throws a <see cref="BufferException"/>, even if the buffer has gone to a new owner since.
/// </remarks>
[DebuggerDisplay("{ToString(),nq}")]
[DebuggerTypeProxy(typeof(BufferDebugView))]
public readonly partial struct BufferRef : IMemoryOwner<byte>, IEquatable<BufferRef>, ISample<BufferRef>
{
    private readonly Cell? _cell;
    private readonly long _stamp;

    internal BufferRef(Cell cell, long stamp)
    {
        _cell = cell;
        _stamp = stamp;
    }

    /// <summary>Whether this reference has been acquired and has not ended.</summary>
    public bool IsAlive => _cell is { } cell && CellState.IsAlive(Volatile.Read(ref cell.State), _stamp);

    /// <summary>Whether this is the only reference to its buffer, and the memory is not read-only.</summary>
    public bool IsWritable => LiveBuffer is { IsWritable: true };

    /// <summary>The number of references to the buffer, this one included.</summary>
    public int ReferenceCount => Buffer.ReferenceCount;

    /// <summary>The kind of memory that the buffer is in: its allocator's <see cref="Allocator.MemoryType"/>.</summary>
    public string MemoryType => Buffer.Block.MemoryType;

    internal bool IsDefault => _cell is null;

    /// <summary>The cell of a reference that is alive.</summary>
    private Cell Cell
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (!IsAlive) ThrowStale(_cell);
            return _cell!;
        }
    }

    /// <summary>The buffer of a reference that is alive.</summary>
    private BufferCell Buffer => Cell.Buffer ?? throw Errors.Stale(_cell);

    private BufferCell? LiveBuffer => IsAlive ? _cell!.Buffer : null;

    /// <summary>Tests whether two values are the same reference.</summary>
    /// <param name="left">A reference.</param>
    /// <param name="right">Another.</param>
    public static bool operator ==(BufferRef left, BufferRef right) => left.Equals(right);

    /// <summary>Tests whether two values are different references, to one buffer or to two.</summary>
    /// <param name="left">A reference.</param>
    /// <param name="right">Another.</param>
    public static bool operator !=(BufferRef left, BufferRef right) => !left.Equals(right);

    /// <summary>Tests whether another value is this same reference.</summary>
    /// <param name="other">Any reference, alive or not.</param>
    public bool Equals(BufferRef other) => _cell == other._cell && _stamp == other._stamp;

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => obj is BufferRef other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(RuntimeHelpers.GetHashCode(_cell), _stamp);

    /// <summary>Describes the reference, alive or not.</summary>
    public override string ToString() => LiveBuffer is { } buffer
        ? $"{buffer.Owner.Name}: Length = {_cell!.Window.Length}, Offset = {_cell.Window.Offset}, Capacity = {buffer.Capacity}, References = {buffer.ReferenceCount}"
        : IsDefault ? "Default reference" : "Ended reference";

    static BufferRef ISample<BufferRef>.From(BufferRef buffer) => buffer;

    /// <summary>Finds the block that holds the buffer, and the window's offset in it.</summary>
    internal MemoryBlock Locate(out int offset)
    {
        BufferCell buffer = Buffer;
        offset = buffer.BlockOffset + _cell!.Window.Offset;
        return buffer.Block;
    }

    [DoesNotReturn]
    private static void ThrowStale(Cell? cell) => throw Errors.Stale(cell);
}
