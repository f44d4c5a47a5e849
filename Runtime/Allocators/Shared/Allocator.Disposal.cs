namespace AllocGen;

public abstract partial class Allocator
{
    /// <summary>Tells disposal from lack of room, which <see cref="AllocateBlock"/> reports alike so that copies and fallbacks carry on.</summary>
    private protected virtual void ThrowIfDisposed()
    {
    }
}
