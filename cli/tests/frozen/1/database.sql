CREATE TABLE public.boards (
    instance text NOT NULL COLLATE pg_catalog."C",
    doc text NOT NULL
)
WITH (fillfactor='50');
CREATE TABLE public.invitations (
    hash text NOT NULL
);
CREATE TABLE public.jobs (
    id bigint NOT NULL,
    instance text NOT NULL,
    stage smallint NOT NULL,
    holder bigint,
    request bigint NOT NULL,
    claimant bigint,
    work_ms bigint NOT NULL,
    expires bigint NOT NULL,
    doc text NOT NULL
);
CREATE TABLE public.ledger (
    number bigint NOT NULL,
    instance text NOT NULL,
    sender text,
    doc text NOT NULL,
    line text NOT NULL
);
CREATE TABLE public.ledger_head (
    only_row boolean DEFAULT true NOT NULL,
    public_key text NOT NULL,
    length bigint NOT NULL,
    hash text NOT NULL,
    CONSTRAINT ledger_head_only_row_check CHECK (only_row)
);
CREATE TABLE public.packhunt_schema (
    version integer NOT NULL
);
CREATE TABLE public.pools (
    instance text NOT NULL,
    doc text NOT NULL
);
CREATE TABLE public.unit_numbers (
    only_row boolean DEFAULT true NOT NULL,
    next bigint NOT NULL,
    CONSTRAINT unit_numbers_only_row_check CHECK (only_row)
);
CREATE TABLE public.volunteers (
    id bigint NOT NULL,
    folded_name text NOT NULL,
    doc text NOT NULL
)
WITH (fillfactor='50');
INSERT INTO public.boards VALUES ('norm-balls-a8844efc232d6a975f2d9a9b2fb47c37', '{"instance":{"dimension":2,"family":"norm-balls","goal":"balanced","motion":"rigid","norm":[{"p":"1.5","scale":"0.9"},{"p":"inf","scale":"1"}],"objects":[{"balls":[{"at":["0","0"],"radius":"1.2","weight":"2"},{"at":["1.5","0.5"],"radius":"1","weight":"1"}],"count":2,"gap":"0.2","wall_gap":"0.1"}],"zones":[{"at":["0","3"],"radius":"0.5"}]},"phase":"removed","priority":1.0,"prospects":{"units":1,"units_since_record":0,"confirmations":0,"behind":false},"record":{"format":"packhunt-ledger/1","number":3,"previous":"963403c84e657a86c1877aef772548b891923c479fb32c11b5a3830f19a315cd","time":"2026-12-18T19:29:08Z","instance":"norm-balls-a8844efc232d6a975f2d9a9b2fb47c37","value":"2.6011542852869995","by":{"name":"blocked","how":"submitted"},"finder":{"name":"blocked","how":"submitted"}},"density":null,"bar":null,"revision":4}');
INSERT INTO public.boards VALUES ('circles-in-square-5', '{"instance":"circles-in-square-5","phase":"paused","priority":1.0,"prospects":{"units":1,"units_since_record":1,"confirmations":0,"behind":false},"record":{"format":"packhunt-ledger/1","number":1,"previous":"0000000000000000000000000000000000000000000000000000000000000000","time":"2026-12-18T19:29:07Z","instance":"circles-in-square-5","value":"4.8284271247461911","by":{"name":"volunteer","how":"submitted"},"finder":{"name":"volunteer","how":"submitted"}},"density":0.6737651055658087,"bar":null,"revision":4}');
INSERT INTO public.boards VALUES ('tetrahedra-in-cube-2', '{"instance":"tetrahedra-in-cube-2","phase":"paused","priority":1.0,"prospects":{"units":0,"units_since_record":0,"confirmations":0,"behind":false},"record":{"format":"packhunt-ledger/1","number":2,"previous":"e365361f4fe63bf37f046c4399e5f50342ce0aa9df418a401c5ccdd4e3951638","time":"2026-12-18T19:29:08Z","instance":"tetrahedra-in-cube-2","value":"0.9428090415820643","by":{"name":"An author","how":"imported"},"finder":{"name":"An author","how":"imported"}},"density":0.28124999999999917,"bar":null,"revision":3}');
INSERT INTO public.boards VALUES ('ovals-96877340585d1190bad6c93551dfe2e9', '{"instance":{"container":"hexagon","family":"ovals","name":"Two ovals","ovals":[{"a":"1.3","b":"1","p":2,"t":"0.4"},{"a":"0.7","b":"0.7","p":4,"t":"0"}]},"phase":"paused","priority":1.0,"prospects":{"units":0,"units_since_record":0,"confirmations":0,"behind":false},"record":null,"density":null,"bar":null,"revision":2}');
INSERT INTO public.boards VALUES ('pentagons-in-pentagon-14', '{"instance":"pentagons-in-pentagon-14","phase":"active","priority":2.0,"prospects":{"units":4,"units_since_record":4,"confirmations":0,"behind":true},"record":{"format":"packhunt-ledger/1","number":4,"previous":"31c9afc1678683f581b844230491331183e68992e59471b5faf2e8b5edffc47d","time":"2026-12-18T19:29:08Z","instance":"pentagons-in-pentagon-14","value":"20","by":{"name":"volunteer","how":"submitted"},"finder":{"name":"volunteer","how":"submitted"}},"density":0.034999999999999996,"bar":null,"revision":5}');
INSERT INTO public.invitations VALUES ('fe9e5962ad6a5e786eaeb7b583af1b82d79abb72cc54ab14d8adb72142d39292');
INSERT INTO public.jobs VALUES (1099511693313, 'pentagons-in-pentagon-14', 0, 138678264582356159, 7855352540513923704, NULL, 999, 1797623059593, '{"id":1099511693313,"instance":"pentagons-in-pentagon-14","engine":1,"seed":12184429792734247380,"steps":1333333,"work_ms":999,"start":"{\"format\":\"packhunt/1\",\"instance\":\"pentagons-in-pentagon-14\",\"container\":{\"size\":\"20\"},\"items\":[{\"at\":[\"-3\",\"-3\"],\"angle\":\"0\"},{\"at\":[\"-1\",\"-3\"],\"angle\":\"0\"},{\"at\":[\"1\",\"-3\"],\"angle\":\"0\"},{\"at\":[\"3\",\"-3\"],\"angle\":\"0\"},{\"at\":[\"-3\",\"-1\"],\"angle\":\"0\"},{\"at\":[\"-1\",\"-1\"],\"angle\":\"0\"},{\"at\":[\"1\",\"-1\"],\"angle\":\"0\"},{\"at\":[\"3\",\"-1\"],\"angle\":\"0\"},{\"at\":[\"-3\",\"1\"],\"angle\":\"0\"},{\"at\":[\"-1\",\"1\"],\"angle\":\"0\"},{\"at\":[\"1\",\"1\"],\"angle\":\"0\"},{\"at\":[\"3\",\"1\"],\"angle\":\"0\"},{\"at\":[\"-3\",\"3\"],\"angle\":\"0\"},{\"at\":[\"-1\",\"3\"],\"angle\":\"0\"}]}","stage":"search","holder":138678264582356159,"earlier":[],"request":7855352540513923704,"expires":1797623059593,"progress":0,"recorded":false,"claims":[]}');
INSERT INTO public.jobs VALUES (1099511693314, 'pentagons-in-pentagon-14', 0, 138678264582356159, 7855352540513923704, NULL, 999, 1797623059593, '{"id":1099511693314,"instance":"pentagons-in-pentagon-14","engine":1,"seed":10006239428339218432,"steps":1333333,"work_ms":999,"start":"","stage":"search","holder":138678264582356159,"earlier":[],"request":7855352540513923704,"expires":1797623059593,"progress":0,"recorded":false,"claims":[]}');
INSERT INTO public.ledger VALUES (1, 'circles-in-square-5', 'volunteer', '{"format":"packhunt-ledger/1","number":1,"previous":"0000000000000000000000000000000000000000000000000000000000000000","time":"2026-12-18T19:29:07Z","instance":"circles-in-square-5","value":"4.8284271247461911","by":{"name":"volunteer","how":"submitted"},"finder":{"name":"volunteer","how":"submitted"}}', '{"hash":"e365361f4fe63bf37f046c4399e5f50342ce0aa9df418a401c5ccdd4e3951638","signature":"dd5d7c0adfc351724dda3d27e6f022d4187cdd8db0e096addcc732dccbdfe0babc2e4f71227d03bd97a8f93c106f7023f97028ded312dbb17ddba352b54d1e04","entry":{"format":"packhunt-ledger/1","number":1,"previous":"0000000000000000000000000000000000000000000000000000000000000000","time":"2026-12-18T19:29:07Z","instance":"circles-in-square-5","value":"4.8284271247461911","by":{"name":"volunteer","how":"submitted"},"finder":{"name":"volunteer","how":"submitted"},"packing":{"format":"packhunt/1","instance":"circles-in-square-5","container":{"size":"4.8284271247461911"},"items":[{"at":["-1.4142135623730953","1.4142135623730953"]},{"at":["1.4142135623730953","1.4142135623730953"]},{"at":["1.4142135623730953","-1.4142135623730953"]},{"at":["0","0"]},{"at":["-1.4142135623730953","-1.4142135623730953"]}],"provenance":{"engine":1,"strategy":"hop","seed":"1","steps":"2440","digest":"fb198d21c38c09d0"}}}}');
INSERT INTO public.ledger VALUES (2, 'tetrahedra-in-cube-2', NULL, '{"format":"packhunt-ledger/1","number":2,"previous":"e365361f4fe63bf37f046c4399e5f50342ce0aa9df418a401c5ccdd4e3951638","time":"2026-12-18T19:29:08Z","instance":"tetrahedra-in-cube-2","value":"0.9428090415820643","by":{"name":"An author","how":"imported"},"finder":{"name":"An author","how":"imported"}}', '{"hash":"963403c84e657a86c1877aef772548b891923c479fb32c11b5a3830f19a315cd","signature":"6d3d911f508abe1dd7a9f0ba57cf236b3800f9a746f04bf32c4630c0a18a0993a9f59ce80f60d069c4cf49322663805b77df7b1ef7a41f660a104f6f2eae9406","entry":{"format":"packhunt-ledger/1","number":2,"previous":"e365361f4fe63bf37f046c4399e5f50342ce0aa9df418a401c5ccdd4e3951638","time":"2026-12-18T19:29:08Z","instance":"tetrahedra-in-cube-2","value":"0.9428090415820643","by":{"name":"An author","how":"imported"},"finder":{"name":"An author","how":"imported"},"packing":{"format":"packhunt/1","instance":"tetrahedra-in-cube-2","container":{"size":"0.9428090415820643"},"items":[{"at":["-0.1178511301977581","0.1178511301977581","-0.1178511301977581"],"turn":["0.1140411465613239","-0.5735819468780088","0.5735819468780088","-0.5735819468780088"]},{"at":["0.1178511301977581","-0.1178511301977581","0.1178511301977581"],"turn":["0.6546684728192563","-0.0952223724265417","0","-0.7498908452457981"]}],"provenance":{"engine":1,"strategy":"hop","seed":"1","steps":"3000","digest":"b48141d7c0117ab6"}}}}');
INSERT INTO public.ledger VALUES (3, 'norm-balls-a8844efc232d6a975f2d9a9b2fb47c37', 'blocked', '{"format":"packhunt-ledger/1","number":3,"previous":"963403c84e657a86c1877aef772548b891923c479fb32c11b5a3830f19a315cd","time":"2026-12-18T19:29:08Z","instance":"norm-balls-a8844efc232d6a975f2d9a9b2fb47c37","value":"2.6011542852869995","by":{"name":"blocked","how":"submitted"},"finder":{"name":"blocked","how":"submitted"}}', '{"hash":"31c9afc1678683f581b844230491331183e68992e59471b5faf2e8b5edffc47d","signature":"46d33eeb4893ea47c4de4f1540979dc80d0ee9463db7ea0622be0468b55566b16200345c54587fb457efdf9ea1dd6e79bd3cb93ba53f4b7bf924820ccd0f9002","entry":{"format":"packhunt-ledger/1","number":3,"previous":"963403c84e657a86c1877aef772548b891923c479fb32c11b5a3830f19a315cd","time":"2026-12-18T19:29:08Z","instance":"norm-balls-a8844efc232d6a975f2d9a9b2fb47c37","value":"2.6011542852869995","by":{"name":"blocked","how":"submitted"},"finder":{"name":"blocked","how":"submitted"},"packing":{"format":"packhunt/1","instance":{"dimension":2,"family":"norm-balls","goal":"balanced","motion":"rigid","norm":[{"p":"1.5","scale":"0.9"},{"p":"inf","scale":"1"}],"objects":[{"balls":[{"at":["0","0"],"radius":"1.2","weight":"2"},{"at":["1.5","0.5"],"radius":"1","weight":"1"}],"count":2,"gap":"0.2","wall_gap":"0.1"}],"zones":[{"at":["0","3"],"radius":"0.5"}]},"container":{"size":"2.6011542852869995"},"items":[{"at":["-1.3011542852868399","-0.0421192460530568"],"angle":"-1.4078630955624094"},{"at":["1.3011542852868394","0.0421192460530568"],"angle":"1.7337295580273839"}],"provenance":{"engine":1,"strategy":"hop","seed":"1","steps":"3820","digest":"2189078a7f61b787"}}}}');
INSERT INTO public.ledger VALUES (4, 'pentagons-in-pentagon-14', 'volunteer', '{"format":"packhunt-ledger/1","number":4,"previous":"31c9afc1678683f581b844230491331183e68992e59471b5faf2e8b5edffc47d","time":"2026-12-18T19:29:08Z","instance":"pentagons-in-pentagon-14","value":"20","by":{"name":"volunteer","how":"submitted"},"finder":{"name":"volunteer","how":"submitted"}}', '{"hash":"de6b04d643ed891072e609ea4acbde23188c32995abee53e9880de204622d339","signature":"10e1c9e2d1caa410b5768203fd9e8b754be1ece2c30580f7c58a491015a63b0d340fc77d2c88b15d52ac9519aaae91a1d929efa762b60e8dbda3ce1d861abd03","entry":{"format":"packhunt-ledger/1","number":4,"previous":"31c9afc1678683f581b844230491331183e68992e59471b5faf2e8b5edffc47d","time":"2026-12-18T19:29:08Z","instance":"pentagons-in-pentagon-14","value":"20","by":{"name":"volunteer","how":"submitted"},"finder":{"name":"volunteer","how":"submitted"},"packing":{"format":"packhunt/1","instance":"pentagons-in-pentagon-14","container":{"size":"20"},"items":[{"at":["-3","-3"],"angle":"0"},{"at":["-1","-3"],"angle":"0"},{"at":["1","-3"],"angle":"0"},{"at":["3","-3"],"angle":"0"},{"at":["-3","-1"],"angle":"0"},{"at":["-1","-1"],"angle":"0"},{"at":["1","-1"],"angle":"0"},{"at":["3","-1"],"angle":"0"},{"at":["-3","1"],"angle":"0"},{"at":["-1","1"],"angle":"0"},{"at":["1","1"],"angle":"0"},{"at":["3","1"],"angle":"0"},{"at":["-3","3"],"angle":"0"},{"at":["-1","3"],"angle":"0"}]}}}');
INSERT INTO public.ledger_head VALUES (true, '4cb5abf6ad79fbf5abbccafcc269d85cd2651ed4b885b5869f241aedf0a5ba29', 4, 'de6b04d643ed891072e609ea4acbde23188c32995abee53e9880de204622d339');
INSERT INTO public.packhunt_schema VALUES (1);
INSERT INTO public.pools VALUES ('circles-in-square-5', '[{"format":"packhunt/1","instance":"circles-in-square-5","container":{"size":"4.8284271247461911"},"items":[{"at":["-1.4142135623730953","1.4142135623730953"]},{"at":["1.4142135623730953","1.4142135623730953"]},{"at":["1.4142135623730953","-1.4142135623730953"]},{"at":["0","0"]},{"at":["-1.4142135623730953","-1.4142135623730953"]}]}]');
INSERT INTO public.pools VALUES ('norm-balls-a8844efc232d6a975f2d9a9b2fb47c37', '[{"format":"packhunt/1","instance":{"dimension":2,"family":"norm-balls","goal":"balanced","motion":"rigid","norm":[{"p":"1.5","scale":"0.9"},{"p":"inf","scale":"1"}],"objects":[{"balls":[{"at":["0","0"],"radius":"1.2","weight":"2"},{"at":["1.5","0.5"],"radius":"1","weight":"1"}],"count":2,"gap":"0.2","wall_gap":"0.1"}],"zones":[{"at":["0","3"],"radius":"0.5"}]},"container":{"size":"2.6011542852869995"},"items":[{"at":["-1.3011542852868399","-0.0421192460530568"],"angle":"-1.4078630955624094"},{"at":["1.3011542852868394","0.0421192460530568"],"angle":"1.7337295580273839"}]}]');
INSERT INTO public.pools VALUES ('ovals-96877340585d1190bad6c93551dfe2e9', '[]');
INSERT INTO public.pools VALUES ('pentagons-in-pentagon-14', '[{"format":"packhunt/1","instance":"pentagons-in-pentagon-14","container":{"size":"20"},"items":[{"at":["-3","-3"],"angle":"0"},{"at":["-1","-3"],"angle":"0"},{"at":["1","-3"],"angle":"0"},{"at":["3","-3"],"angle":"0"},{"at":["-3","-1"],"angle":"0"},{"at":["-1","-1"],"angle":"0"},{"at":["1","-1"],"angle":"0"},{"at":["3","-1"],"angle":"0"},{"at":["-3","1"],"angle":"0"},{"at":["-1","1"],"angle":"0"},{"at":["1","1"],"angle":"0"},{"at":["3","1"],"angle":"0"},{"at":["-3","3"],"angle":"0"},{"at":["-1","3"],"angle":"0"}]}]');
INSERT INTO public.pools VALUES ('tetrahedra-in-cube-2', '[{"format":"packhunt/1","instance":"tetrahedra-in-cube-2","container":{"size":"0.9428090415820643"},"items":[{"at":["-0.1178511301977581","0.1178511301977581","-0.1178511301977581"],"turn":["0.1140411465613239","-0.5735819468780088","0.5735819468780088","-0.5735819468780088"]},{"at":["0.1178511301977581","-0.1178511301977581","0.1178511301977581"],"turn":["0.6546684728192563","-0.0952223724265417","0","-0.7498908452457981"]}]}]');
INSERT INTO public.unit_numbers VALUES (true, 1099511758849);
INSERT INTO public.volunteers VALUES (974355923009253454, 'blocked', '{"id":974355923009253454,"key_hash":"d859b8cb3c3b04e73e1fee8e91252ce4f9cff8919b253d43df938f7d76ba46c7","name":"blocked","joined":1797622148225,"trust":{"blocked":"the operator blocked it"},"passed":0,"unsettled":0,"credited":{"units":0,"work_ms":0},"withheld":{"units":0,"work_ms":0}}');
INSERT INTO public.volunteers VALUES (138678264582356159, 'volunteer', '{"id":138678264582356159,"key_hash":"1ecaf259a7fbcbf0338cf2a02fe791ba1493408580d14ce991cd37c1b2f6e101","name":"volunteer","joined":1797622147191,"trust":"vouched","passed":0,"unsettled":0,"credited":{"units":0,"work_ms":0},"withheld":{"units":0,"work_ms":0}}');
ALTER TABLE ONLY public.boards
    ADD CONSTRAINT boards_pkey PRIMARY KEY (instance);
ALTER TABLE ONLY public.invitations
    ADD CONSTRAINT invitations_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.ledger_head
    ADD CONSTRAINT ledger_head_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.ledger
    ADD CONSTRAINT ledger_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.packhunt_schema
    ADD CONSTRAINT packhunt_schema_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.pools
    ADD CONSTRAINT pools_pkey PRIMARY KEY (instance);
ALTER TABLE ONLY public.unit_numbers
    ADD CONSTRAINT unit_numbers_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.volunteers
    ADD CONSTRAINT volunteers_folded_name_key UNIQUE (folded_name);
ALTER TABLE ONLY public.volunteers
    ADD CONSTRAINT volunteers_pkey PRIMARY KEY (id);
CREATE INDEX jobs_by_expiry ON public.jobs USING btree (stage, expires);
CREATE INDEX jobs_by_holder ON public.jobs USING btree (holder);
CREATE INDEX ledger_by_instance ON public.ledger USING btree (instance, number);
CREATE INDEX ledger_by_sender ON public.ledger USING btree (sender, number);
