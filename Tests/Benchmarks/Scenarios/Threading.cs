using System.Runtime.InteropServices;

namespace AllocGen.Benchmarks;

/// <summary>A second thread that lasts, so that the peers' thread-local caches stay warm from one invocation to the next.</summary>
public sealed class Partner
{
    private readonly Barrier _barrier = new(2);
    private Action? _work;

    public Partner() => new Thread(Serve) { IsBackground = true }.Start();

    public void RunBeside(Action here, Action there)
    {
        if (_work is null) Cores.PinThisThread(0);
        _work = there;
        _barrier.SignalAndWait();
        here();
        _barrier.SignalAndWait();
    }

    private void Serve()
    {
        Cores.PinThisThread(1);
        while (true)
        {
            _barrier.SignalAndWait();
            _work!();
            _barrier.SignalAndWait();
        }
    }
}

/// <summary>Passes slots from one spinning thread to another, at less cost than any pool that is measured through it.</summary>
public sealed class Conveyor<T>(T[] slots)
{
    private Counters _counters;

    public ref T NextToFill()
    {
        while (_counters.Filled - Volatile.Read(ref _counters.Emptied) == slots.Length) Thread.SpinWait(1);
        return ref slots[_counters.Filled % slots.Length];
    }

    public void Filled() => Volatile.Write(ref _counters.Filled, _counters.Filled + 1);

    public ref T NextToEmpty()
    {
        while (Volatile.Read(ref _counters.Filled) == _counters.Emptied) Thread.SpinWait(1);
        return ref slots[_counters.Emptied % slots.Length];
    }

    public void Emptied() => Volatile.Write(ref _counters.Emptied, _counters.Emptied + 1);
}

[StructLayout(LayoutKind.Explicit, Size = 384)]
internal struct Counters
{
    [FieldOffset(128)]
    public int Filled;

    [FieldOffset(256)]
    public int Emptied;
}
