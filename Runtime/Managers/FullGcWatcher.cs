using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>Tells a heap of each full collection, without keeping it alive.</summary>
/// <remarks>Nothing refers to a watcher, so each collection of its generation runs its finalizer. It soon lives in the oldest.</remarks>
internal sealed class FullGcWatcher
{
    // Not a WeakReference, whose own finalizer would clear it the first time that this one runs.
    private GCHandle _heap;
    private int _collections = GC.CollectionCount(GC.MaxGeneration);

    private FullGcWatcher(ManagerHeap heap) => _heap = GCHandle.Alloc(heap, GCHandleType.Weak);

    ~FullGcWatcher()
    {
        if (!_heap.IsAllocated) return;
        if (_heap.Target is ManagerHeap { IsShutDown: false } heap)
        {
            Notify(heap);
            GC.ReRegisterForFinalize(this);
        }
        else
        {
            _heap.Free();
        }
    }

    public static void Watch(ManagerHeap heap) => _ = new FullGcWatcher(heap);

    private void Notify(ManagerHeap heap)
    {
        int before = _collections;
        _collections = GC.CollectionCount(GC.MaxGeneration);
        try
        {
            if (_collections != before) heap.AfterFullGc();
        }
        catch (OutOfMemoryException)
        {
            // Nothing has changed, and the next collection brings another try.
        }
    }
}
