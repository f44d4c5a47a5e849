using System.Buffers;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>One counted reference to a buffer. Copies of the struct are the same reference.</summary>
/// <remarks>
/// Once a reference has ended, using it throws a <see cref="BufferException"/>, even if the buffer has gone to a new owner since.
/// Only <see cref="IsAlive"/>, <see cref="IsWritable"/>, <see cref="IsDefault"/>, <see cref="Dispose"/> and the members of
/// <see cref="object"/> still work.
/// </remarks>
[DebuggerDisplay("{ToString(),nq}")]
[DebuggerTypeProxy(typeof(BufferDebugView))]
public readonly partial struct BufferRef : IMemoryOwner<byte>, IEquatable<BufferRef>, ISample<BufferRef>
{
    // A struct in a shared field can be overwritten between two reads. So each member reads _cell once, or copies the struct first.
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
    public bool IsWritable => LiveBuffer is { } buffer && buffer.ConfirmWritable();

    /// <summary>The number of references to the buffer, this one included.</summary>
    public int ReferenceCount => Buffer.ReferenceCount;

    /// <summary>The kind of memory that the buffer is in: its allocator's <see cref="Allocator.MemoryType"/>.</summary>
    public string MemoryType => Buffer.Block.MemoryType;

    /// <summary>Whether this value was never acquired, as opposed to being alive or having ended.</summary>
    public bool IsDefault => _cell is null;

    /// <summary>The buffer of a reference that is alive.</summary>
    internal BufferCell Buffer => Resolve(out _);

    /// <summary>The cell of a reference that is alive.</summary>
    private Cell Cell
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Cell? cell = _cell;
            if (cell is null || !CellState.IsAlive(Volatile.Read(ref cell.State), _stamp)) ThrowStale(cell);
            return cell;
        }
    }

    private BufferCell? LiveBuffer => TryResolve(_cell, _stamp, out _);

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
    public override string ToString() => TryResolve(_cell, _stamp, out Window window) is { } buffer
        ? $"{buffer.Owner.Name}: Length = {window.Length}, Offset = {window.Offset}, Capacity = {buffer.Capacity}, " +
          $"References = {buffer.ReferenceCount}"
        : IsDefault ? "Default reference" : "Ended reference";

    static BufferRef ISample<BufferRef>.From(BufferRef buffer) => buffer;

    /// <summary>Finds the block that holds the buffer, and the window's offset in it.</summary>
    internal MemoryBlock Locate(out int offset)
    {
        BufferCell buffer = Resolve(out Window window);
        offset = buffer.BlockOffset + window.Offset;
        return buffer.Block;
    }

    /// <summary>The state is checked last, so that the buffer and the window are known to be of one reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static BufferCell? TryResolve(Cell? cell, long stamp, out Window window, long mask = CellState.AliveMask)
    {
        window = default;
        if (cell is null) return null;
        BufferCell? buffer = Volatile.Read(ref cell.Buffer);
        window = Window.Read(ref cell.Window);
        return CellState.Matches(Volatile.Read(ref cell.State), stamp, mask) ? buffer : null;
    }

    /// <summary>The buffer and the window of a reference that is alive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private BufferCell Resolve(out Window window)
    {
        Cell? cell = _cell;
        BufferCell? buffer = TryResolve(cell, _stamp, out window);
        if (buffer is null) ThrowStale(cell);
        return buffer;
    }

    [DoesNotReturn]
    private static void ThrowStale(Cell? cell) => throw Errors.Stale(cell);
}
