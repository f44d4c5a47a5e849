using System.ComponentModel;

namespace AllocGen.CompilerServices;

/// <summary>For generated code, not for users: holds one buffer's header.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BufferHeader
{
    private protected BufferHeader()
    {
    }

    internal abstract Type Type { get; }

    internal abstract BufferHeader CreateEmpty();

    internal abstract void Clear();

    internal abstract void CopyTo(BufferHeader target);

    internal abstract object Box();
}

/// <inheritdoc/>
/// <typeparam name="T">The header's type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class BufferHeader<T> : BufferHeader where T : unmanaged
{
    internal T Value;

    internal override Type Type => typeof(T);

    internal override BufferHeader CreateEmpty() => new BufferHeader<T>();

    internal override void Clear() => Value = default;

    internal override void CopyTo(BufferHeader target) => ((BufferHeader<T>)target).Value = Value;

    internal override object Box() => Value;
}
