using System.Runtime.CompilerServices;

namespace AllocGen;

// A typed memory needs an object behind it.
// A block keeps one for each type and phase that it was seen as, so that reuse allocates nothing.
// The phase is where the first whole element starts. Threads that race to add a view may lose one, which is then made again.
public abstract partial class MemoryBlock
{
    private View? _views;

    // The views of a plugin's types, which a block of its host must not keep loaded.
    private WeakReference<View>? _collectibleViews;

    /// <summary>Some elements of a block that is not map-only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Memory<T> GetElements<T>(int offset, int count) where T : unmanaged
    {
        (int start, int phase) = Math.DivRem(offset, Unsafe.SizeOf<T>());
        return (Find<T>(_views, phase) ?? FindOrAddView<T>(phase)).Slice(start, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ElementMemory<T>? Find<T>(View? view, int phase) where T : unmanaged
    {
        for (; view is not null; view = view.Next)
        {
            if (view.Phase == phase && view.Memory is ElementMemory<T> memory) return memory;
        }

        return null;
    }

    private ElementMemory<T> FindOrAddView<T>(int phase) where T : unmanaged
    {
        View? collectible = null;
        _collectibleViews?.TryGetTarget(out collectible);
        if (Find<T>(collectible, phase) is { } found) return found;

        var memory = new ElementMemory<T>(GetMemory(phase, Length - phase));
        if (typeof(T).IsCollectible) _collectibleViews = new(new View(memory, phase, collectible));
        else _views = new View(memory, phase, _views);
        return memory;
    }

    private sealed class View(object memory, int phase, View? next)
    {
        public object Memory => memory;

        public int Phase => phase;

        public View? Next => next;
    }
}
