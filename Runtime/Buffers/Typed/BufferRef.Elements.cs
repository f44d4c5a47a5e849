using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

public readonly partial struct BufferRef : IBuffer<BufferRef, byte>
{
    /// <summary>Gives this same reference another type of element. Ending either ends both.</summary>
    /// <typeparam name="T">The type of the elements.</typeparam>
    /// <exception cref="ArgumentException">The window is not aligned for the type, or is not a whole number of them.</exception>
    public BufferRef<T> As<T>() where T : unmanaged
    {
        BufferRef self = this;
        if (self.Length % Unsafe.SizeOf<T>() != 0) throw Errors.NotWholeElements<T>(nameof(T), self.Length);
        if (self.BytesPastAlignment(ElementType.AlignmentOf<T>()) is > 0 and var past) throw Errors.Misaligned<T>(past);
        return new(self);
    }

    /// <summary>Reads the window's length unless the reference has ended, which another thread may cause at any time.</summary>
    internal bool TryGetLength(out int length)
    {
        bool isAlive = TryResolve(_cell, _stamp, out Window window) is not null;
        length = window.Length;
        return isAlive;
    }

    /// <summary>How far the window starts past a multiple of an alignment, as far as that is the same at every access.</summary>
    internal unsafe int BytesPastAlignment(int alignment)
    {
        MemoryBlock block = Locate(out int offset);
        if (!block.NeedsMapping || block.IsMapOnly) return (int)((block.Address + offset) & (alignment - 1));
        if (block.Length == 0) return 0;

        // The GC may move an array, by a multiple of the size of a pointer.
        if (block.Array is not null) alignment = Math.Min(alignment, IntPtr.Size);
        return (int)(unchecked((nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(block.GetSpan(offset, 0)))) & (alignment - 1));
    }
}
