namespace AllocGen;

/// <summary>Where a buffer goes when its last reference ends, and where copies of it come from.</summary>
internal abstract class BufferOwner(string name, BufferLayout layout, Atomics atomics)
{
    public readonly BufferLayout Layout = layout;
    public readonly Atomics Atomics = atomics;

    /// <summary>The source's name in messages and metrics.</summary>
    public string Name { get; } = name;

    /// <summary>Takes back a buffer that has no references and no seat.</summary>
    public abstract void Return(BufferCell buffer);

    /// <summary>Called when a buffer in use gives up its seat by itself, and not in a sweep.</summary>
    public virtual void OnUnseated(BufferCell buffer)
    {
    }

    /// <summary>Hands out a buffer to copy into, without waiting.</summary>
    /// <param name="size">The bytes to be copied.</param>
    /// <param name="overflowed">Whether it had to come from outside the source's own memory.</param>
    public abstract BufferRef AcquireForCopy(int size, out bool overflowed);
}
