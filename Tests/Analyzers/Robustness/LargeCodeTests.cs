namespace AllocGen.Analyzers.Tests.Robustness;

public sealed class LargeCodeTests
{
    private const string Leaking = "void Leaking() { var lost = pool.Acquire(); }";

    public static TheoryData<string, string, string, int> Nestings => new()
    {
        { "", "page.Length", " + page.Length", 5000 },
        { "", "flag", " && flag", 400 },
        { "", "flag", " | page.IsAlive", 3000 },
        { "flag ? 1 : ", "page.Length", "", 200 },
        { "Math.Abs(", "page.Length", ")", 100 },
        { "", "page.Span", ".Slice(1)", 400 },
        { "(page.Length, ", "0", ")", 60 },
        { "", "page.Length is 0", " or 1", 400 },
    };

    [Theory]
    [MemberData(nameof(Nestings))]
    public async Task A_deep_expression_overflows_no_stack(string before, string core, string after, int depth)
    {
        string expression = Repeat(depth, _ => before) + core + Repeat(depth, _ => after);
        await AssertOnlyLostAsync($"void M(bool flag) {{ using var page = pool.Acquire(); var result = {expression}; }} {Leaking}");
    }

    [Fact]
    public Task Nor_does_recursion() => AssertOnlyLostAsync($$"""
        readonly List<Page> kept = [];
        void Ping([Consumes] Page page, ref Page other) => Pong(page, ref other);
        void Pong([Consumes] Page page, ref Page other) => Ping(page, ref other);
        IEnumerable<Page> All() => All();
        void Local()
        {
            using var page = pool.Acquire();
            int Even(int n) => Odd(n) + page.Length;
            int Odd(int n) => Even(n);
            Even(0);
            var first = kept;
            var second = first;
            first = second;
        }
        {{Leaking}}
        """);

    [Fact]
    public Task A_release_is_seen_at_the_end_of_a_chain_of_2000_calls() => AssertOnlyLostAsync($$"""
        void Start() { Pass0(pool.Acquire()); var lost = pool.Acquire(); Look0(lost); }
        {{Repeat(2000, i => $"void Pass{i}(Page page) => Pass{i + 1}(page); void Look{i}(Page page) => Look{i + 1}(page);\n")}}
        void Pass2000(Page page) => page.Release();
        void Look2000(Page page) => sink.Show(page);
        """);

    [Fact]
    public Task A_cycle_of_500_methods_settles() => AssertOnlyLostAsync($$"""
        void Start() { var lost = pool.Acquire(); Look0(lost); }
        {{Repeat(500, i => $"void Look{i}(Page page) {{ if (page.Length > {i}) Look{(i + 1) % 500}(page); }}\n")}}
        """);

    // Each of these methods takes thousands of steps, so the cycle runs out of its budget, and what it is given becomes unknown.
    [Fact]
    public Task A_cycle_that_is_too_costly_hides_only_what_it_is_given() => AssertOnlyLostAsync($$"""
        void Start() { var unknown = pool.Acquire(); Look0(unknown); var lost = pool.Acquire(); }
        {{Repeat(60, i => $"void Look{i}(Page page) {{ if (page.Length == 0) return; {Shows(400)} Look{(i + 1) % 60}(page); }}\n")}}
        """);

    [Theory]
    [InlineData("var lost = pool.Acquire();", "", "")]
    [InlineData("", "var lost = pool.Acquire(); sink.Show(lost);", "")]
    [InlineData("var lost = pool.Acquire();", "", "if (flags[0]) return; lost.Release();")]
    public Task A_plain_leak_is_found_among_50_samples_and_200_branches(string first, string innermost, string last) =>
        AssertOnlyLostAsync(Tangle(first, innermost, last));

    [Fact]
    public Task So_is_one_among_50_samples_that_each_have_a_flag() => AssertOnlyLostAsync($$"""
        void M(bool[] flags)
        {
            var lost = pool.Acquire();
            {{Repeat(50, i => $"Page p{i} = default; var has{i} = false; if (flags[{i}]) {{ p{i} = pool.Acquire(); has{i} = true; }}\n")}}
            {{Repeat(50, i => $"if (has{i}) p{i}.Release();\n")}}
            sink.Show(lost);
        }
        """);

    private static string Tangle(string first, string innermost, string last) => $$"""
        void M(bool[] flags, int n)
        {
            {{first}}
            {{Repeat(50, i => $"var p{i} = pool.Acquire(); try {{\n" + Repeat(4, j => $"if (flags[{i}] && n > {(4 * i) + j}) sink.Show(p{i}); else n++;\n"))}}
            {{innermost}}
            {{Repeat(50, i => $"}} finally {{ p{49 - i}.Release(); }}\n")}}
            {{last}}
        }
        """;

    private static string Shows(int count) => Repeat(count, _ => "sink.Show(page);");

    private static string Repeat(int count, Func<int, string> text) => string.Concat(Enumerable.Range(0, count).Select(text));

    private static async Task AssertOnlyLostAsync(string members) =>
        Assert.Contains(
            "ALG1001: 'lost'", Assert.Single(await Application.Compile(Application.InClass(members)).AnalyzeAsync()).ToString());
}
