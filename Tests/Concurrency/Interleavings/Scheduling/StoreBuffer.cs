using System.Runtime.CompilerServices;

#pragma warning disable CS8500 // The pointers are to locals, which do not move.

namespace AllocGen.Tests.Scheduling;

/// <summary>One thread's volatile stores that the others cannot see yet, oldest first, as in an x64 core.</summary>
/// <remarks>
/// A thread must see its own stores even by a plain read, which nothing intercepts.
/// So they are in memory while it runs, and are swapped out while it does not.
/// Plain stores are never buffered, and so may overtake a buffered one, as they may on Arm.
/// </remarks>
internal sealed unsafe class StoreBuffer
{
    private const int Capacity = 8;

    private readonly Store*[] _stores = new Store*[Capacity];
    private int _oldest;
    private bool _hidden;

    public int Count { get; private set; }

    /// <summary>
    /// Runs a thread's whole life.
    /// Only a stack can keep a reference to a field, so each level of this recursion lends the buffer one entry.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.NoOptimization)]
    public void Host(Action life, int depth = 0)
    {
        Store store = default;
        _stores[depth] = &store;
        if (depth + 1 < Capacity) Host(life, depth + 1);
        else life();
    }

    public void Write<T>(ref T location, T value)
    {
        if (Count == Capacity) Publish(1);
        Store* store = At(Count++);
        store->Location = ref Unsafe.As<T, byte>(ref Unsafe.AsRef(in location));
        store->Size = typeof(T).IsValueType ? Unsafe.SizeOf<T>() : 0;
        if (typeof(T).IsValueType) Unsafe.As<long, T>(ref store->Bits) = location;
        else store->Reference = location;
        location = value;
    }

    /// <summary>Makes the oldest stores visible to all. No other thread's may be showing.</summary>
    public void Publish(int count)
    {
        for (; count > 0; count--, Count--, _oldest++)
        {
            if (_hidden) At(0)->Swap();
        }
    }

    public void Hide()
    {
        for (int index = Count - 1; index >= 0; index--) At(index)->Swap();
        _hidden = true;
    }

    public void Show()
    {
        for (int index = 0; index < Count; index++) At(index)->Swap();
        _hidden = false;
    }

    private Store* At(int index) => _stores[(_oldest + index) % Capacity];

    /// <summary>A location, and whichever of its old and new values is not in memory.</summary>
    private ref struct Store
    {
        public ref byte Location;

        /// <summary>The bytes in a value, or 0 for a reference.</summary>
        public int Size;
        public long Bits;
        public object? Reference;

        public void Swap()
        {
            if (Size == 0)
            {
                ref object? target = ref Unsafe.As<byte, object?>(ref Location);
                (target, Reference) = (Reference, target);
                return;
            }

            long current = 0;
            Unsafe.CopyBlock(ref Unsafe.As<long, byte>(ref current), ref Location, (uint)Size);
            Unsafe.CopyBlock(ref Location, ref Unsafe.As<long, byte>(ref Bits), (uint)Size);
            Bits = current;
        }
    }
}
