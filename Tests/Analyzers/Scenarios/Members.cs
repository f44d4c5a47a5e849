partial class Pages
{
    public readonly partial struct Sample
    {
        public int Checksum() => Span[0];

        public void Finish() => Release();
    }
}

sealed class Members : IObserver<Page>
{
    readonly Pages pool = new();
    Page shown;

    public Members([Consumes] Page first, bool keep) // warning ALG1001
    {
        if (keep) shown = first;
    }

    public Members(Pages other) : this(other.Acquire(), true)
    {
    }

    public Page Shown
    {
        get => shown;
        set
        {
            shown.Dispose();
            shown = value;
        }
    }

    public int PageSize
    {
        get
        {
            var page = pool.Acquire(); // warning ALG1001
            return page.Length;
        }
    }

    public event Action<Page>? Arrived;

    public void OnNext(Page value) => value.Release();

    public void OnCompleted() => Arrived?.Invoke(pool.Acquire());

    public void OnError(Exception error)
    {
        using var page = pool.Acquire();
        Arrived?.Invoke(page);
        Console.WriteLine($"{page} {page.Length}");
    }

    public void OwnMembersOfTheSample()
    {
        pool.Acquire().Finish();
        pool.Acquire().Checksum(); // warning ALG1001
    }

    public void LocalFunctionsShareState(int count)
    {
        Page page = default;
        for (var i = 0; i < count; i++)
        {
            if (!page.IsAlive) page = pool.Acquire();
            if (i % 4 == 0) Flush();
        }

        Flush();

        void Flush()
        {
            page.Dispose();
            page = default;
        }
    }

    public void LocalFunctionCleansUp(bool bad)
    {
        var page = pool.Acquire();
        if (bad)
        {
            Abort();
            return;
        }

        page.Release();

        void Abort() => Close();
        void Close() => page.Release();
    }

    public void ReturnsBeforeTheTaskTakesIt(bool busy)
    {
        var page = pool.Acquire(); // warning ALG1001
        if (busy) return;
        _ = Task.Run(() => page.Release());
    }

    public int LocalFunctionReadsTooLate()
    {
        var page = pool.Acquire();
        int Length() => page.Length;
        page.Release();
        return Length(); // warning ALG1003
    }

    public Func<Task> AsyncLambdaInsideTry()
    {
        using var outer = pool.Acquire();
        return async () =>
        {
            var page = await pool.AcquireAsync(); // warning ALG1001
            if (page.Length == 0) throw new InvalidDataException();
            page.Release();
        };
    }

    public void CallbackReleases()
    {
        var page = pool.Acquire();
        using var wrapper = BufferRef.Wrap(page.WritableMemory, page.Release);
    }

    public IMemoryOwner<byte> AsOwner() => pool.Acquire();

    public void ThroughTheInterface()
    {
        using IMemoryOwner<byte> owner = pool.Acquire();
        owner.Memory.Span.Clear();
    }

    public static void FromState(object? state)
    {
        var page = (Page)state!;
        page.Release();
        page.Release(); // warning ALG1002
    }

    public void GatheredForOneCall(Action<Page[]> write)
    {
        using Page first = pool.Acquire(), second = pool.Acquire();
        write([first, second]);
        foreach (var page in new[] { first, second }) Console.WriteLine(page.Length);
    }

    public List<Page> ReturnedInAList()
    {
        using var page = pool.Acquire();
        return [page]; // warning ALG1005
    }

    public bool TryOpen(out Page page)
    {
        using var fresh = pool.Acquire();
        page = fresh; // warning ALG1005
        return true;
    }

    public void SpanThroughOut(out ReadOnlyMemory<byte> bytes)
    {
        using var page = pool.Acquire();
        bytes = page.Memory; // warning ALG1003
    }

    public IEnumerable<ReadOnlyMemory<byte>> LendsEachTurn()
    {
        using var page = pool.Acquire();
        yield return page.Memory;
    }

    public async IAsyncEnumerable<Page> YieldsUnderUsing()
    {
        using var page = await pool.AcquireAsync();
        yield return page; // warning ALG1005
    }

    public void Renew(ref Page page)
    {
        page.Release();
        page = pool.Acquire();
    }

    public static void Spend(ref Page page) => page.Release(); // warning ALG1002

    public static void Clear(ref Page page)
    {
        page.Dispose();
        page = default;
    }

    public void RefArguments()
    {
        Page renewed = pool.Acquire(), cleared = pool.Acquire();
        Renew(ref renewed); // warning ALG1001
        Clear(ref cleared);
    }

    public void GenericHelpersOnlyPick()
    {
        using Page first = pool.Acquire(), second = pool.Acquire();
        Console.WriteLine(Pick(first, second).Length + new[] { first }.MaxBy(page => page.Length).Length);
    }

    public void Blocking()
    {
        pool.AcquireAsync().AsTask().GetAwaiter().GetResult().Release();
        _ = pool.AcquireAsync(); // warning ALG1001
    }

    static T Pick<T>(T first, T second) => first ?? second;
}
