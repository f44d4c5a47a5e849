using AllocGen.Tests.Support;
using CsCheck;

namespace AllocGen.Tests.Managers;

public sealed partial class ManagerModelTests
{
    private const int Budget = 8192;
    private const int Cap = 3000;

    private enum Operation { Acquire, TryAcquire, AcquireByLease, Release, ReleaseAgain, AddRef, Copy, Trim, Dispose, EndLease }

    [Fact]
    public void Random_uses_and_misuses_agree_with_a_plain_model()
    {
        (int Weight, Operation Operation)[] weights =
        [
            (20, Operation.Acquire), (10, Operation.TryAcquire), (10, Operation.AcquireByLease), (50, Operation.Release),
                (5, Operation.ReleaseAgain),
            (5, Operation.AddRef), (8, Operation.Copy), (3, Operation.Trim), (1, Operation.Dispose), (1, Operation.EndLease),
        ];
        Operation[] urn = [.. weights.SelectMany(it => Enumerable.Repeat(it.Operation, it.Weight))];
        Gen<Operation> operations = Gen.Int[0, urn.Length - 1].Select(index => urn[index]);
        Gen<int> sizes = Gen.Frequency((6, Gen.Int[-1, 400]), (3, Gen.Int[400, 3500]), (1, Gen.Int[3500, Budget + 100]));
        Seeded.Check(Gen.Select(operations, sizes).Array[20, 150], cases: 300, program =>
        {
            using var model = new Model();
            foreach ((Operation operation, int size) in program) model.Apply(operation, size);
        });
    }

    [BufferManager(MaxBytes = Budget, MaxRetainedBytes = Cap, Count = 2, Size = 300, IdleSeconds = 0, TrackLeaks = true)]
    private sealed partial class Manager;

    private sealed class Model : IDisposable
    {
        private readonly ProbeAllocator _allocator = new();
        private readonly Manager _manager;
        private readonly BufferSourceLease _lease;
        private readonly List<(BufferRef Real, int Buffer, int Capacity)> _live = [];
        private BufferRef _ended;
        private long _retainedBefore;
        private int _buffers;
        private bool _isDisposed;
        private bool _isLeaseEnded;

        public Model() => _lease = (_manager = new Manager(_allocator)).Lease();

        private long OutstandingBytes => _live.DistinctBy(it => it.Buffer).Sum(it => it.Capacity);

        public void Apply(Operation operation, int size)
        {
            int pick = _live.Count == 0 ? -1 : Math.Abs(size) % _live.Count;
            long retained = _retainedBefore = _manager.RetainedBytes;
            switch (operation)
            {
                case <= Operation.AcquireByLease when size < 0:
                    Misuse.Rejects("size", () => Request(operation, size).Dispose());
                    Assert.Equal(retained, _manager.RetainedBytes);
                    break;
                case Operation.Acquire when _isDisposed:
                    Misuse.FindsDisposed(_manager, () => Request(operation, size).Dispose());
                    break;
                case Operation.TryAcquire when _isDisposed:
                case Operation.AcquireByLease when _isLeaseEnded:
                    Assert.False(Request(operation, size).IsAlive);
                    break;
                case <= Operation.AcquireByLease:
                    Take(Request(operation, size), size);
                    break;
                case Operation.Copy when pick >= 0:
                    Take(UnlessExhausted(_live[pick].Real.Copy), _live[pick].Real.Length);
                    break;
                case Operation.AddRef when pick >= 0:
                    _live.Add(_live[pick] with { Real = _live[pick].Real.AddRef() });
                    break;
                case Operation.Release when pick >= 0:
                    Release(pick, retained);
                    break;
                case Operation.ReleaseAgain:
                    Misuse.Fails(BufferError.Stale, _ended.Release);
                    Assert.Equal(retained, _manager.RetainedBytes);
                    break;
                case Operation.Trim:
                    _manager.Trim();
                    Assert.Equal(0, _manager.RetainedBytes);
                    break;
                case Operation.Dispose:
                    _manager.Dispose();
                    _isDisposed = true;
                    break;
                case Operation.EndLease:
                    _lease.Dispose();
                    _isLeaseEnded = true;
                    break;
            }

            int count = _live.DistinctBy(it => it.Buffer).Count();
            Assert.Equal((count, count, OutstandingBytes),
                (_manager.OutstandingCount, _manager.GetOutstanding().Count, _manager.OutstandingBytes));
            Assert.InRange(_manager.RetainedBytes, 0, Limit);
            Assert.Equal(OutstandingBytes + _manager.RetainedBytes, _allocator.LiveBytes);
            Assert.All(_live, it => Assert.Equal(-1, it.Real.Span.IndexOfAnyExcept((byte)it.Buffer)));
        }

        public void Dispose()
        {
            _live.ForEach(it => it.Real.Dispose());
            _lease.Dispose();
            _manager.Dispose();
            Assert.Equal(0, _allocator.LiveBlocks);
        }

        private int Limit => _isDisposed && _isLeaseEnded ? 0 : Cap;

        private static BufferRef UnlessExhausted(Func<BufferRef> acquire)
        {
            try
            {
                return acquire();
            }
            catch (BufferException error) when (error.Error == BufferError.Exhausted)
            {
                return default;
            }
        }

        private BufferRef Request(Operation operation, int size) =>
            operation == Operation.Acquire ? UnlessExhausted(() => _manager.Acquire(size))
            : (operation == Operation.TryAcquire ? _manager : (IBufferSource)_lease)
                .TryAcquire(size, out BufferRef buffer) ? buffer : default;

        private void Take([Consumes, Writable] BufferRef buffer, int size)
        {
            if (!buffer.IsAlive)
            {
                // Refused only if the most that rounding may add does not fit beside what is out. That frees nothing.
                Assert.True(OutstandingBytes + Math.Max(size * 4 / 3, 256) > Budget);
                Assert.Equal(_retainedBefore, _manager.RetainedBytes);
                return;
            }

            Assert.Equal(size, buffer.Length);
            Bytes.FillWhole(buffer, (byte)++_buffers);
            _live.Add((buffer, _buffers, buffer.Capacity));
            Assert.InRange(_allocator.LiveBytes, 0, Budget);
        }

        private void Release(int pick, long retained)
        {
            (_ended, int buffer, int capacity) = _live[pick];
            _live.RemoveAt(pick);
            _ended.Release();

            // A buffer near the cap may belong to a size class above it, and then is not kept.
            bool fits = retained + capacity <= Limit && !_live.Any(it => it.Buffer == buffer);
            if (!fits || capacity <= Cap * 3 / 4) Assert.Equal(retained + (fits ? capacity : 0), _manager.RetainedBytes);
        }
    }
}
