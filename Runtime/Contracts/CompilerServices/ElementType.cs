using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: the size and alignment of what a source's buffers hold.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct ElementType
{
    private ElementType(int size, int alignment) => (Size, Alignment) = (size, alignment);

    internal static ElementType Bytes => new(1, 1);

    internal int Size { get; }

    internal int Alignment { get; }

    /// <summary>Describes a type.</summary>
    /// <typeparam name="T">The element.</typeparam>
    public static ElementType Of<T>() where T : unmanaged => new(Unsafe.SizeOf<T>(), AlignmentOf<T>());

    // The difference is the alignment, plus tail padding where T has an explicit or automatic layout. The JIT folds it all.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int AlignmentOf<T>() where T : unmanaged =>
        1 << BitOperations.Log2((uint)(Unsafe.SizeOf<AfterOneByte<T>>() - Unsafe.SizeOf<T>()));

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct AfterOneByte<T>(byte First, T Item) where T : unmanaged;
}
