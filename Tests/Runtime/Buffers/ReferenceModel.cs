using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

/// <summary>Applies operations to real references and to a plain model of them, and checks after each that the two agree.</summary>
internal sealed class ReferenceModel(Origin origin, bool mapOnly)
{
    private readonly List<Reference> _references = [];
    private readonly List<Map> _maps = [];

    public enum Operation
    {
        Acquire, AddRef, Share, Copy, Concat, Resize, Move, MakeWritable, Release, Dispose, Read, Write, Map, TryMap,
        Unmap, WriteThroughMap
    }

    private int Outstanding => _references.Select(it => it.Buffer).Distinct().Count(buffer => buffer.IsCounted && CountOf(buffer) > 0);

    public void Apply(Operation operation, int pick, int a, int b)
    {
        // Picks count back from the latest, so that live ones are chosen about as often as ended ones.
        if (operation == Operation.Acquire || _references.Count == 0) Acquire(Math.Abs(a));
        else if (operation >= Operation.Unmap) UseMap(operation, pick, (byte)a);
        else Use(_references[^(1 + (pick % _references.Count))], operation, a, b);
        Check();
    }

    public void Finish()
    {
        _references.ForEach(reference => reference.Real.Dispose());
        _maps.ForEach(map => map.Real.Dispose());
    }

    private void Acquire(int size)
    {
        if (origin.Outstanding < 4) AddFresh(origin.Acquire(size), Bytes.Counting(0, size));
    }

    private void Use(Reference it, Operation operation, int a, int b)
    {
        (BufferRef real, Buffer buffer) = (it.Real, it.Buffer);
        BufferError? stale = it.IsAlive ? null : BufferError.Stale;
        BufferError? mapped = MapsOf(it) > 0 ? BufferError.Mapped : null;
        BufferError? locked = buffer.Mode.HasFlag(MapMode.Write) ? BufferError.Mapped : null;
        BufferError? shared = CountOf(buffer) > 1 ? BufferError.NotWritable : null;
        BufferError? indirect = mapOnly ? BufferError.MapRequired : null;
        bool isPart = a >= 0 && b >= 0 && a + b <= it.Length;
        switch (operation)
        {
            case Operation.AddRef when Allows(() => real.AddRef().Release(), stale ?? locked):
                _references.Add(new(real.AddRef(), buffer, it.Offset, it.Length));
                break;
            case Operation.Share when Allows(() => real.Share(a, b).Release(), stale, isPart, locked):
                _references.Add(new(real.Share(a, b), buffer, it.Offset + a, b));
                break;
            case Operation.Copy when Allows(() => real.Copy(a, b).Release(), stale, isPart, Conflict(buffer, MapMode.Read)):
                AddFresh(real.Copy(a, b), it.Window.Slice(a, b));
                break;
            case Operation.Concat:
                Concat(it, _references[^(1 + (Math.Abs(a) % _references.Count))], locked);
                break;
            case Operation.Resize when Allows(() => real.Resize(a, b), stale, it.Offset + a >= 0 && b >= 0
                && it.Offset + a + b <= buffer.Bytes.Length, isPart ? null : shared):
                real.Resize(a, b);
                (it.Offset, it.Length) = (it.Offset + a, b);
                break;
            case Operation.Move when Allows(() => real.Move().Release(), stale ?? mapped):
                it.IsAlive = false;
                _references.Add(new(real.Move(), buffer, it.Offset, it.Length));
                break;
            case Operation.MakeWritable when Allows(() => real.MakeWritable().Release(), stale ?? mapped):
                it.IsAlive = false;
                if (shared is null) _references.Add(new(real.MakeWritable(), buffer, it.Offset, it.Length));
                else AddFresh(real.MakeWritable(), it.Window);
                break;
            case Operation.Release when Allows(() => real.Release(), stale ?? mapped):
                real.Release();
                it.IsAlive = false;
                break;
            case Operation.Dispose:
                real.Dispose();
                it.IsAlive = false;
                break;
            case Operation.Read when Allows(() => _ = real.Span, stale ?? indirect ?? Conflict(buffer, MapMode.Read)):
                Assert.Equal(it.Window, real.Span);
                break;
            case Operation.Write when Allows(() => _ = real.WritableSpan,
                stale ?? indirect ?? shared ?? Conflict(buffer, MapMode.ReadWrite)):
                real.WritableSpan.Fill((byte)a);
                it.Window.Fill((byte)a);
                break;
            case Operation.Map or Operation.TryMap:
                MapMode mode = AnyMap.Modes[Math.Abs(a) % 3];
                OpenMap(it, mode, operation == Operation.TryMap,
                    stale ?? (mode == MapMode.Read ? null : shared) ?? Conflict(buffer, mode));
                break;
        }
    }

    private void Concat(Reference first, Reference next, BufferError? locked)
    {
        bool adjacent = first.Buffer == next.Buffer && first.Offset + first.Length == next.Offset;
        BufferError? refusal = !first.IsAlive || !next.IsAlive ? BufferError.Stale
            : adjacent ? locked
            : Conflict(first.Buffer, MapMode.Read) ?? Conflict(next.Buffer, MapMode.Read);
        if (!Allows(() => first.Real.Concat(next.Real).Release(), refusal)) return;
        Assert.Equal(adjacent, first.Real.IsAdjacentTo(next.Real));
        if (adjacent) _references.Add(new(first.Real.Concat(next.Real), first.Buffer, first.Offset, first.Length + next.Length));
        else AddFresh(first.Real.Concat(next.Real), [.. first.Window, .. next.Window]);
    }

    private void OpenMap(Reference it, MapMode mode, bool trying, BufferError? refusal)
    {
        if (trying && refusal is BufferError.NotWritable or BufferError.MapConflict)
        {
            using AnyMap? refused = AnyMap.TryOpen(it.Real, mode);
            Assert.Null(refused);
            return;
        }

        AnyMap Open() => trying ? AnyMap.TryOpen(it.Real, mode)! : AnyMap.Open(it.Real, mode);
        if (!Allows(() => Open().Unmap(), refusal)) return;
        _maps.Add(new(Open(), it, mode, it.Offset, it.Length));
        if (it.Buffer.Mode == 0) it.Buffer.Mode = mode;
    }

    private void UseMap(Operation operation, int pick, byte value)
    {
        if (_maps.Count == 0) return;
        Map map = _maps[^(1 + (pick % _maps.Count))];
        if (!map.IsOpen)
        {
            map.Real.AssertStale();
        }
        else if (operation == Operation.Unmap)
        {
            map.Real.Unmap();
            map.IsOpen = false;
            if (!_maps.Any(other => other.IsOpen && other.Owner.Buffer == map.Owner.Buffer)) map.Owner.Buffer.Mode = 0;
        }
        else if (map.Mode != MapMode.Read)
        {
            map.Real.WritableSpan.Fill(value);
            map.Window.Fill(value);
        }
    }

    private void Check()
    {
        foreach (Reference it in _references)
        {
            Assert.Equal((it.IsAlive, it.IsAlive && CountOf(it.Buffer) == 1), (it.Real.IsAlive, it.Real.IsWritable));
            if (it.IsAlive)
            {
                Assert.Equal((it.Offset, it.Length, CountOf(it.Buffer)), (it.Real.Offset, it.Real.Length, it.Real.ReferenceCount));
            }
        }

        foreach (Map map in _maps.Where(map => map.IsOpen)) Assert.Equal(map.Window.ToArray(), map.Real.ToArray());
        Assert.Equal(Outstanding, origin.Outstanding);
    }

    /// <summary>Takes the bytes around the window, which are unspecified, from the real buffer.</summary>
    private void AddFresh([Consumes, Writable] BufferRef real, ReadOnlySpan<byte> window)
    {
        var fresh = new Reference(real, new(Bytes.OfWhole(real), isCounted: origin.Outstanding > Outstanding), real.Offset, window.Length);
        Assert.Equal(window, fresh.Window);
        _references.Add(fresh);
    }

    private int MapsOf(Reference it) => _maps.Count(map => map.IsOpen && map.Owner == it);

    private int CountOf(Buffer buffer) => _references.Count(it => it.Buffer == buffer && (it.IsAlive || MapsOf(it) > 0));

    private static BufferError? Conflict(Buffer buffer, MapMode mode) =>
        buffer.Mode == 0 || buffer.Mode.HasFlag(mode) ? null : BufferError.MapConflict;

    /// <summary>Returns true if the model allows the call. Otherwise makes it, and asserts that it fails as the model says.</summary>
    private static bool Allows(Action call, BufferError? refusal, bool inRange = true, BufferError? refusalInRange = null)
    {
        if (refusal is null && !inRange) Assert.Throws<ArgumentOutOfRangeException>(call);
        else if ((refusal ?? refusalInRange) is { } error) Misuse.Fails(error, call);
        else return true;
        return false;
    }

    private sealed class Buffer(byte[] bytes, bool isCounted)
    {
        public byte[] Bytes => bytes;

        /// <summary>False for a copy that its origin does not count, such as one that overflowed a pool.</summary>
        public bool IsCounted => isCounted;

        public MapMode Mode { get; set; }
    }

    private sealed class Reference(BufferRef real, Buffer buffer, int offset, int length)
    {
        public BufferRef Real => real;

        public Buffer Buffer => buffer;

        public int Offset { get; set; } = offset;

        public int Length { get; set; } = length;

        public bool IsAlive { get; set; } = true;

        public Span<byte> Window => buffer.Bytes.AsSpan(Offset, Length);
    }

    private sealed record Map(AnyMap Real, Reference Owner, MapMode Mode, int Offset, int Length)
    {
        public bool IsOpen { get; set; } = true;

        public Span<byte> Window => Owner.Buffer.Bytes.AsSpan(Offset, Length);
    }
}
