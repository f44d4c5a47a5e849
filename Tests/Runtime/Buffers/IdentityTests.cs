using AllocGen.Tests.Support;

namespace AllocGen.Tests.Buffers;

public sealed class IdentityTests
{
    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Each_new_reference_has_its_own_identity(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef first = origin.Acquire();
        var all = new List<BufferRef> { first.AddRef(), first.Share(0, Origin.Size), first };
        all.Add(all[0].Move());
        all[1].Release();
        all[2].Release();
        all.Add(all[3].MakeWritable());
        Assert.Equal(5, all.ToHashSet().Count);
        Assert.Equal([false, false, false, false, true], all.Select(reference => reference.IsAlive));
        all[4].Release();
    }

    [Fact]
    public void A_struct_copy_or_a_conversion_is_the_same_reference()
    {
        using var pool = new Frames();
        Frames.Sample sample = pool.Acquire();
        Frames.Sample copy = sample;
        BufferRef untyped = sample;
        Assert.True(copy.Equals(sample) && untyped == sample && untyped.Equals((object)(BufferRef)copy));
        Assert.Equal(sample.GetHashCode(), copy.GetHashCode());
        Assert.Equal(1, untyped.ReferenceCount);
        untyped.Release();
        Assert.False(sample.IsAlive || copy.IsAlive);
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_second_release_never_takes_the_next_owners_reference(OriginKind kind)
    {
        using var origin = new Origin(kind);
        var ended = new List<BufferRef>();
        for (int round = 0; round < 20; round++)
        {
            using BufferRef buffer = origin.AcquireUnwritten();
            using BufferRef extra = round % 2 == 0 ? default : buffer.AddRef();
            foreach (BufferRef old in ended)
            {
                Misuse.Fails(BufferError.Stale, old.Release);
                old.Dispose();
            }

            Assert.Equal((1 + round % 2, 1), (buffer.ReferenceCount, origin.Outstanding));
            ended.AddRange([buffer, extra]);
        }
    }

    [Fact]
    public void An_ended_reference_stays_ended_while_its_slot_is_reused()
    {
        using var pool = new OneSlot();
        OneSlot.Sample first = pool.Acquire();
        first.Release();
        for (int round = 0; round < (CheckedMode.IsEnabled ? 1 << 10 : 1 << 17); round++)
        {
            using OneSlot.Sample sample = pool.Acquire();
            Assert.False(first.IsAlive);
        }
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_reference_can_be_moved_any_number_of_times(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef current = origin.Acquire();
        current.Resize(3, 5);
        var earlier = new List<BufferRef>();
        for (int move = 0; move < 600; move++)
        {
#pragma warning disable ALG1008 // The list keeps ended references, to see that none comes back to life.
            earlier.Add(current);
#pragma warning restore ALG1008
            current = move % 3 == 0 ? current.MakeWritable() : current.Move();
            Assert.DoesNotContain(earlier, reference => reference.IsAlive);
            Assert.True(current.IsWritable);
            Assert.Equal(1, origin.Outstanding);
        }

        Assert.Equal(Bytes.Counting(3, 5), Bytes.Of(current));
        current.Release();
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void The_buffer_returns_after_any_number_of_moves(OriginKind kind)
    {
        using var origin = new Origin(kind);
        for (int moves = 0; moves < 40; moves++)
        {
            BufferRef current = origin.AcquireUnwritten();
            for (int move = 0; move < moves; move++) current = current.Move();
            current.Release();
            Assert.False(current.IsAlive);
            Assert.Equal(0, origin.Outstanding);
        }
    }

    [Fact]
    public void A_using_does_not_end_the_reference_that_was_moved_out_of_it()
    {
        using var pool = new OneSlot();
        var queue = new Queue<OneSlot.Sample>();
        using (OneSlot.Sample sample = pool.Acquire()) queue.Enqueue(sample.Move());
        Assert.Equal(1, pool.OutstandingCount);
        queue.Dequeue().Release();
        Assert.Equal(0, pool.OutstandingCount);
    }
}
